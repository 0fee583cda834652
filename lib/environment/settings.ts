/** What the library is told through the environment while it starts. The user's own values win. */
import type { OpenLibrary } from '../loader/index.js';
import { readSwitch } from '../loader/variables.js';

export function librarySettings({ abi, yields }: OpenLibrary): Record<string, string> {
  if (abi !== 'openmpi') return {};
  const settings: Record<string, string> = {};
  // Otherwise Open MPI decides, from the launcher's slots: it knows of no quota.
  if (yields || readSwitch('NODE_MPI_YIELD') === false) {
    settings['OMPI_MCA_mpi_yield_when_idle'] = yields ? '1' : '0';
  }
  return settings;
}
