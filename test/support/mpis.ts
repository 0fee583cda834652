/** Which MPIs the tests run on. */
import { findInstallations, selectInstallation } from '../../lib/launch/installations.js';
import type { Installation } from '../../lib/launch/installations.js';
import type { Versions } from './protocol.js';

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

/** Whether `mpi` is one of these versions of that vendor. */
export function isOneOf(mpi: Installation, { vendor, from, before }: Versions): boolean {
  const isAtLeast = (version: string): boolean =>
    mpi.version.localeCompare(version, 'en', { numeric: true }) >= 0;
  return (
    mpi.vendor === vendor &&
    (from === undefined || isAtLeast(from)) &&
    (before === undefined || !isAtLeast(before))
  );
}
