/** Keeps a rank's subprocesses from taking themselves for that rank. */
import { loader } from '../../loader/addons.js';

/** Set by a rank for its subprocesses: the place in a job that is already taken. */
const TAKEN_VARIABLE = 'NODE_MPI_TAKEN';

const LAUNCHER_VARIABLES = new RegExp(
  `^(${[
    TAKEN_VARIABLE,
    'NODE_MPI_JOB$',
    'PMI_',
    'PMIX_(?!MCA_|PREFIX|INSTALL_PREFIX)',
    'PRTE_(LAUNCHED|SHARED_FS)',
    'OMPI_(COMM_WORLD_|WORLD_|UNIVERSE_|APP_CTX_|NUM_APP_|FIRST_RANKS|FILE_LOC|COMMAND|ARGV)',
    'OMPI_MCA_(orte_|ess|pmix$|initial_wdir|num_procs|mpi_oversubscribe|shmem_RUNTIME)',
    'OPAL_USER_PARAMS_GIVEN',
    'MPI_LOCAL',
    'MV2_COMM_WORLD_',
    'HYDI_',
    'HYDRA_(BSTRAP_|LAUNCH_TYPE)',
    'I_MPI_(INFO_|HYDRA_UUID|PIN_INFO|PIN_MAPPING)',
    'SLURM_(STEP|PROCID|LOCALID|GTIDS|TASK_PID|PMI|PTY_|SRUN_COMM_)',
    'PALS_',
    'ALPS_(APP_|LLI_)',
    'FLUX_(JOB_(ID|SIZE|NNODES)|TASK_|PMI_LIBRARY_PATH|KVS_NAMESPACE)',
    'JSM_(NAMESPACE_|JSRUN_)',
    'MPIRUN_(RANK|NPROCS|RSH_LAUNCH)',
    'MPISPAWN_',
  ].join('|')})`,
);

/**
 * The environment less the variables by which a launcher ties this process to its job. Pass it as
 * `env` to a subprocess that uses MPI itself.
 */
export function childEnv(): Record<string, string> {
  const kept: Record<string, string> = {};
  for (const [name, value] of Object.entries(process.env)) {
    if (value !== undefined && !LAUNCHER_VARIABLES.test(name)) kept[name] = value;
  }
  return kept;
}

/** Differs between jobs, so that a rank may start another job and may spawn. */
function placeInJob(): string | undefined {
  const { PMIX_NAMESPACE: job, PMIX_RANK: rank } = process.env;
  return job === undefined ? undefined : `${job}:${rank ?? ''}`;
}

export function markPlaceTaken(): void {
  loader().setVariable(TAKEN_VARIABLE, placeInJob() ?? 'pmi');
}

/** Whether an ancestor of this process is a rank, of any job. */
export function descendsFromRank(): boolean {
  return process.env[TAKEN_VARIABLE] !== undefined;
}

/** Whether an ancestor of this process has connected to the PMIx server under the same name. */
export function isPlaceTaken(): boolean {
  return descendsFromRank() && process.env[TAKEN_VARIABLE] === placeInJob();
}
