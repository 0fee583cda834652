/** Picks the MPI that `node-mpi run` uses. */
import { join } from 'node:path';
import { findInstallations, inspectLauncher, selectInstallation } from '../jobs/installations.js';
import type { Installation } from '../jobs/installations.js';
import { addonFolders, addonPath, findAddon } from '../loader/addons.js';
import { readText } from '../loader/files.js';
import { readVariable } from '../loader/variables.js';

/** The MPIs on the PATH, then any that the addons were built for through `MPICC` or CMake. */
export function knownInstallations(): Installation[] {
  const onPath = findInstallations();
  const listed = readText(join(addonFolders()[0], 'libraries.json')) ?? '[]';
  const builtFor = (JSON.parse(listed) as { launcher: string | null }[])
    .flatMap(({ launcher }) => (launcher === null ? [] : (inspectLauncher(launcher) ?? [])))
    .filter(({ library }) => !onPath.some((other) => other.library === library));
  return [...onPath, ...builtFor];
}

/** The one asked for, by `wanted` or `NODE_MPI_LIBRARY`, or `null` if the choice is open. */
export function requestedInstallation(wanted: string | undefined): Installation | null {
  const isOpen = wanted === undefined && readVariable('NODE_MPI_LIBRARY') === null;
  return isOpen ? null : selectInstallation(wanted);
}

export function hasAddon({ addon }: Installation): boolean {
  return findAddon(addon) !== null;
}

/** Throws for a missing addon here, once, where otherwise every rank would. */
export function chooseInstallation(wanted: string | undefined): Installation {
  const mpi =
    requestedInstallation(wanted) ?? knownInstallations().find(hasAddon) ?? selectInstallation();
  addonPath(mpi.addon);
  return mpi;
}
