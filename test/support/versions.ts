/** A test's skips come from the entries that the library and its docs use. */
import { FAULTS, type FaultName } from '../../lib/vendors/faults/index.js';
import { isOneOf, type Release } from '../../lib/vendors/versions.js';

export { isOneOf };

/** For a case's `skip`: the libraries that have any of these faults, each with the reason. */
export function librariesWith(...names: FaultName[]) {
  return names.flatMap((name) =>
    FAULTS[name].libraries.map((versions) => ({ ...versions, because: FAULTS[name].problem })),
  );
}

/** Whether `mpi`, an installation or a rank's `library()`, has the fault. */
export function suffers(mpi: Release, name: FaultName): boolean {
  return FAULTS[name].libraries.some((versions) => isOneOf(mpi, versions));
}

/** The environment for a job that makes windows, and must print nothing of the library's. */
export function quietWindows(mpi: Release): Record<string, string> {
  return suffers(mpi, 'ucxWindowsComplain') ? { OMPI_MCA_osc: '^ucx' } : {};
}
