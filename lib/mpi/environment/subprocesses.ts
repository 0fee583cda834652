/** Keeps a rank's subprocesses from taking themselves for that rank. */
import { loader } from '../../loader/addons.js';
import { LAUNCHER_VARIABLES } from '../../vendors/launcher-variables.js';

/** Set by a rank for its subprocesses: the place in a job that is already taken. */
const TAKEN_VARIABLE = 'NODE_MPI_TAKEN';

/**
 * The environment less the variables by which a launcher ties this process to its job. Pass it as
 * `env` to a subprocess that uses MPI itself.
 */
export function childEnv(): Record<string, string> {
  const kept: Record<string, string> = {};
  for (const [name, value] of Object.entries(process.env)) {
    const tiesToJob = name === TAKEN_VARIABLE || LAUNCHER_VARIABLES.test(name);
    if (value !== undefined && !tiesToJob) kept[name] = value;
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
