/** Which launchers a library can talk to: some offer PMIx, and the others PMI. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loader } from '../loader/addons.js';
import type { OpenLibrary } from '../loader/index.js';
import type { Launcher } from '../loader/launcher.js';
import { identifyLibrary } from './library.js';

/** Whether the library looks for its launcher on the socket in `PMI_FD`. */
export function usesPmiSocket({ abi }: OpenLibrary): boolean {
  return abi === 'mpich';
}

/** What to give to `srun --mpi`. */
export function slurmPluginFor({ abi }: OpenLibrary): string {
  return abi === 'openmpi' ? 'pmix' : 'pmi2';
}

/** Only some builds of Open MPI 4 have plug-ins for Slurm's PMI-1 and PMI-2. */
function speaksSlurmPmi({ path }: OpenLibrary): boolean {
  return ['mca_pmix_s1', 'mca_pmix_s2'].some(
    (plugin) =>
      existsSync(join(dirname(path), 'openmpi', `${plugin}.so`)) ||
      loader().hasSymbol(`${plugin}_component`),
  );
}

/** Whether the library is known not to speak the launcher's protocol. */
export function isDeafTo(launcher: Launcher, library: OpenLibrary): boolean {
  const offersPmix = launcher.abi === 'openmpi';
  if (library.abi === 'openmpi') return launcher.isSlurm && !offersPmix && !speaksSlurmPmi(library);
  // MPICH's derivatives load their PMI on demand, so nothing shows yet.
  const isMpich = offersPmix && identifyLibrary().vendor === 'mpich';
  return isMpich && !loader().hasSymbol('PMIx_Init');
}

/**
 * The variables to hide while MPI starts. One task needs no PMI, but Open MPI 4 insists on one if it
 * sees that it is in a Slurm step.
 */
export function misleadingVariables(library: OpenLibrary): string[] {
  const { launcher } = library;
  return launcher?.size === 1 && isDeafTo(launcher, library) ? ['SLURM_STEP_ID'] : [];
}
