/** Catches the ways of starting a job that MPI answers with a crash, or with a wrong world. */
import { relative } from 'node:path';
import { fail } from '../../errors/errors.js';
import type { OpenLibrary } from '../../loader/index.js';
import type { Launcher } from '../../loader/launcher.js';
import { pmiSocket } from '../../loader/pmi.js';
import { readVariable } from '../../loader/variables.js';
import { identifyLibrary } from '../../vendors/library.js';
import { isDeafTo, slurmPluginFor, usesPmiSocket } from '../../vendors/protocols.js';
import { descendsFromRank, isPlaceTaken } from './subprocesses.js';

function directCommand(ranks: number): string {
  const [, script, ...args] = process.argv as (string | undefined)[];
  const program = script === undefined ? 'app.js' : relative('.', script);
  const loaderFlags = /\.[cm]?tsx?$/.test(program) ? ['--import', 'tsx'] : [];
  return ['mpirun', '-np', ranks, 'node', ...loaderFlags, program, ...args].join(' ');
}

function disagreement(launcher: Launcher, library: OpenLibrary, symptom: string): string {
  const plugin = slurmPluginFor(library);
  const remedy = launcher.isSlurm
    ? `Start the job with srun --mpi=${plugin} (srun --mpi=list shows the choices), or mpirun.`
    : "Use that library's own mpirun, or set NODE_MPI_LIBRARY to the launcher's libmpi.";
  const started = launcher.size === 1 ? 'one rank' : `${launcher.size ?? 'the'} ranks`;
  const { title } = identifyLibrary();
  return `${launcher.name} started ${started}, but ${title} (${library.path}) ${symptom}. ${remedy}`;
}

/** To be called before `MPI_Init_thread`, which would end the process in each of these cases. */
export function checkConnection(library: OpenLibrary): void {
  const { launcher } = library;
  const descriptor = readVariable('PMI_FD');
  const isCutOff = usesPmiSocket(library) && descriptor !== null && pmiSocket() === null;
  if (isPlaceTaken() || (isCutOff && descendsFromRank())) {
    fail(
      'MPI_ERR_OTHER',
      "this process was started by a rank, and has inherited that rank's place in the job. " +
        'Start it with { env: childEnv() }.',
    );
  }
  if (isCutOff) {
    fail(
      'MPI_ERR_OTHER',
      `the connection to the launcher (PMI_FD=${descriptor}) did not reach this process: a ` +
        'program in between, such as npx, npm or tsx, has closed it. Start Node directly: ' +
        directCommand(launcher?.size ?? 1),
    );
  }
  if (launcher !== null && launcher.size !== 1 && isDeafTo(launcher, library)) {
    fail('MPI_ERR_OTHER', disagreement(launcher, library, 'has no PMI in common with it'));
  }
}

/** What is wrong with a world of this size, if anything. */
export function worldMismatch(library: OpenLibrary, size: number): string | null {
  const { launcher } = library;
  if (launcher?.size == null || launcher.size === size) return null;
  return disagreement(launcher, library, `sees a world of ${size}`);
}
