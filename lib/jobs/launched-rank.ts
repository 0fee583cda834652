/** What the programs that are loaded into a rank ahead of `init()` share. */
import { isMainThread } from 'node:worker_threads';

/** This process's rank in the world, by the launcher's word. */
export function launchedRank(): number {
  const { OMPI_COMM_WORLD_RANK, PMI_RANK, PMI_ID, PMIX_RANK } = process.env;
  return Number(OMPI_COMM_WORLD_RANK ?? PMI_RANK ?? PMI_ID ?? PMIX_RANK ?? 0);
}

/**
 * The value of a variable that is meant for the rank alone. It is removed, since the rank's forked
 * processes and workers inherit Node's arguments, and so load the same programs.
 */
export function takeSetting(name: string): string | undefined {
  if (!isMainThread) return undefined;
  const value = process.env[name];
  Reflect.deleteProperty(process.env, name);
  return value;
}
