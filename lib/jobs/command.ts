/** Builds the command line and the environment that start a job. */
import { dirname } from 'node:path';
import { VENDORS } from '../loader/distributions.js';
import { LAUNCHING } from '../vendors/faults/launching.js';
import { isOneOf } from '../vendors/versions.js';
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

function isSystemWide({ launcher }: Installation): boolean {
  return ['/usr/bin', '/bin'].includes(dirname(launcher));
}

/** Any other installation needs its folders put first, to find its own parts on other hosts. */
function pathKeepingFlags(mpi: Installation): string[] {
  const reorders = LAUNCHING.reordersPath.libraries.some((versions) => isOneOf(mpi, versions));
  return reorders && isSystemWide(mpi) ? ['--noprefix'] : [];
}

/** The launcher's arguments for a job that may run as root, and on more ranks than cores. */
export function launcherArguments(
  mpi: Installation,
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
  const { rootFlags, oversubscribeFlags, unboundFlags } = VENDORS[mpi.vendor];
  return [
    ...(process.getuid?.() === 0 ? rootFlags : []),
    ...oversubscribeFlags,
    ...pathKeepingFlags(mpi),
    ...(unbound ? unboundFlags : []),
    ...launcherArgs,
    ...parts.flatMap(({ ranks, command }) => [':', '-n', String(ranks), ...command]).slice(1),
  ];
}

/** Variables that make the ranks load this MPI's library. The system's own MPIs need none. */
export function libraryEnvironment(mpi: Installation): Record<string, string> {
  const { library, addon } = mpi;
  const isSystem = isSystemWide(mpi) && addon !== 'standard';
  return library === null || isSystem ? {} : { NODE_MPI_LIBRARY: library };
}
