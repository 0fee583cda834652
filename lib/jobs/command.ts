/** Builds the command line and the environment that start a job. */
import { dirname } from 'node:path';
import { VENDORS } from '../loader/distributions.js';
import type { Installation } from './installations.js';

/** Some of a job's ranks, all running one command. */
export interface JobPart {
  readonly ranks: number;
  /** The executable and its arguments. */
  readonly command: readonly string[];
}

export interface LaunchOptions {
  /** Keeps the launcher from binding each rank, and V8's threads with it, to one core. */
  readonly unbound?: boolean;
  /** More flags for the launcher. */
  readonly launcherArgs?: readonly string[];
}

/** The launcher's arguments for a job that may run as root, and on more ranks than cores. */
export function launcherArguments(
  { vendor }: Installation,
  parts: readonly JobPart[],
  { unbound = false, launcherArgs = [] }: LaunchOptions = {},
): string[] {
  for (const { ranks, command } of parts) {
    if (!Number.isSafeInteger(ranks) || ranks < 1) {
      throw new RangeError(`The number of ranks must be a positive integer, not ${String(ranks)}.`);
    }
    if (command.includes(':')) {
      throw new RangeError("An argument can't be ':', which mpiexec reads as another program.");
    }
  }
  const { rootFlags, oversubscribeFlags, unboundFlags } = VENDORS[vendor];
  return [
    ...(process.getuid?.() === 0 ? rootFlags : []),
    ...oversubscribeFlags,
    ...(unbound ? unboundFlags : []),
    ...launcherArgs,
    ...parts.flatMap(({ ranks, command }) => [':', '-n', String(ranks), ...command]).slice(1),
  ];
}

/** Variables that make the ranks load this MPI's library. The system's own MPIs need none. */
export function libraryEnvironment(mpi: Installation): Record<string, string> {
  const { launcher, library, addon } = mpi;
  const isSystem = ['/usr/bin', '/bin'].includes(dirname(launcher)) && addon !== 'standard';
  return library === null || isSystem ? {} : { NODE_MPI_LIBRARY: library };
}
