/** What the library is told through the environment while it starts. The user's own values win. */
import { readText } from '../loader/files.js';
import type { OpenLibrary } from '../loader/index.js';
import { readSwitch } from '../loader/variables.js';

/**
 * Debian turns off Open MPI 4's pt2pt component, without which there is no window over TCP, or on
 * one rank. It has the lowest priority, so ranks that have another still choose that.
 */
function lacksPt2pt(path: string): boolean {
  if (!/^(\/usr)?\/lib\//.test(path)) return false;
  const { HOME = '', OMPI_MCA_mca_base_param_files: ownFiles } = process.env;
  const choice = (file: string): string | undefined =>
    /^\s*osc\s*=\s*(\S+)/m.exec(readText(file) ?? '')?.[1];
  if (ownFiles !== undefined || choice(`${HOME}/.openmpi/mca-params.conf`)) return false;
  return choice('/etc/openmpi/openmpi-mca-params.conf') === '^ucx,pt2pt';
}

export function librarySettings({ abi, path, yields }: OpenLibrary): Record<string, string> {
  if (abi !== 'openmpi') return {};
  const settings: Record<string, string> = {};
  if (lacksPt2pt(path)) settings['OMPI_MCA_osc'] = '^ucx';
  // Otherwise Open MPI decides, from the launcher's slots: it knows of no quota.
  if (yields || readSwitch('NODE_MPI_YIELD') === false) {
    settings['OMPI_MCA_mpi_yield_when_idle'] = yields ? '1' : '0';
  }
  return settings;
}
