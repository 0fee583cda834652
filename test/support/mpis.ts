/** Which MPIs the tests run on. */
import { findInstallations, selectInstallation } from '../../lib/jobs/installations.js';
import type { Installation } from '../../lib/jobs/installations.js';

export interface TestMpi extends Installation {
  /** Vendor and version, for a test's title. */
  readonly name: string;
}

function chooseInstallations(): Installation[] {
  const wanted = process.env['TEST_MPI'];
  if (wanted) return wanted.split(',').map((each) => selectInstallation(each));
  // An MPI without its compiler wrapper has no headers, so no addon was built for it.
  const found = findInstallations().filter(({ mpicc }) => mpicc !== null);
  if (found.length === 0) throw new Error('No MPI with a compiler wrapper was found.');
  return found;
}

/** Each MPI present, or those in `TEST_MPI`: vendors, launchers or directories, with commas. */
export const mpis: readonly TestMpi[] = chooseInstallations().map((installation) => ({
  ...installation,
  name: `${installation.vendor} ${installation.version}`,
}));

/** Whether the ranks run in checked mode, where erroneous programs are stopped. */
export const checkedMode = process.env['NODE_MPI_CHECK'] === '1';

export { isOneOf } from './versions.js';
