/** Catches the ways of starting a job that MPI answers with a crash, or with a wrong world. */
import { fstatSync } from 'node:fs';
import { relative } from 'node:path';
import { fail } from '../errors.js';
import type { OpenLibrary } from '../loader/index.js';
import { readVariable } from '../loader/variables.js';
import { identifyLibrary } from './library.js';
import { descendsFromRank, isPlaceTaken } from './subprocesses.js';

function isSocket(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isSocket();
  } catch {
    return false;
  }
}

function directCommand(ranks: number): string {
  const [, script, ...args] = process.argv as (string | undefined)[];
  const program = script === undefined ? 'app.js' : relative('.', script);
  const loaderFlags = /\.[cm]?tsx?$/.test(program) ? ['--import', 'tsx'] : [];
  return ['mpirun', '-np', ranks, 'node', ...loaderFlags, program, ...args].join(' ');
}

function slurmRemedy({ abi }: OpenLibrary): string {
  const plugin = abi === 'openmpi' ? 'pmix' : 'pmi2';
  return `Start the job with srun --mpi=${plugin} (srun --mpi=list shows the choices), or mpirun.`;
}

function libraryInUse({ path }: OpenLibrary): string {
  return `${identifyLibrary().title} (${path})`;
}

/** To be called before `MPI_Init_thread`, which would end the process in each of these cases. */
export function checkConnection(library: OpenLibrary): void {
  const { launcher, abi } = library;
  const descriptor = readVariable('PMI_FD');
  const isCutOff = abi === 'mpich' && descriptor !== null && !isSocket(Number(descriptor));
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
  // MPICH may be linked to Slurm's own PMI, which shows in no variable.
  if (launcher?.isSlurm && launcher.abi === null && abi === 'openmpi') {
    const problem = `${launcher.name} offers no PMI, which ${libraryInUse(library)} needs.`;
    fail('MPI_ERR_OTHER', `${problem} ${slurmRemedy(library)}`);
  }
}

/** What is wrong with a world of this size, if anything. */
export function worldMismatch(library: OpenLibrary, size: number): string | null {
  const { launcher } = library;
  if (launcher?.size == null || launcher.size === size) return null;
  const remedy = launcher.isSlurm
    ? slurmRemedy(library)
    : "Use that library's own mpirun, or set NODE_MPI_LIBRARY to the launcher's libmpi.";
  return (
    `${launcher.name} started ${launcher.size} ranks, but ${libraryInUse(library)} sees a world ` +
    `of ${size}: the two do not work together. ${remedy}`
  );
}
