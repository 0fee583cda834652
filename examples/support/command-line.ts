/** Reads a program's command line, and ends a job that can't run with one message for all ranks. */
import { basename } from 'node:path';
import { finalize, type Intracomm } from 'node-mpi';
import { describeOptions, parseOptions, UsageError, type Options, type Values } from './options.js';
import { anyCount, type RankCounts } from './rank-counts.js';

export interface Program<O extends Options> {
  /** What the program does, for `--help`. */
  summary: string;
  /** Any number when left out. */
  ranks?: RankCounts;
  options: O;
}

const USAGE_EXIT_CODE = 2;

function programName(): string {
  return basename(process.argv[1] ?? 'program');
}

function leave(code: number): never {
  // Without this, a non-zero exit counts as a crash, which every rank would report.
  finalize();
  process.exit(code);
}

/** Ends the job with exit code 2. Every rank calls it; rank 0 alone prints its `message`. */
export function refuse(world: Intracomm, message: string): never {
  if (world.rank === 0) console.error(`${programName()}: ${message}`);
  // The launcher may kill all ranks when the first exits, so none leaves before the message is out.
  world.barrier();
  leave(USAGE_EXIT_CODE);
}

/** The options that the program was given. Ends the job on `--help`, and on any mistake. */
export function readCommandLine<O extends Options>(
  world: Intracomm,
  { summary, ranks = anyCount, options }: Program<O>,
): Values<O> {
  const args = process.argv.slice(2);
  if (args.includes('--help') || args.includes('-h')) {
    const usage = `Usage: mpirun -np RANKS node ${programName()} [options]`;
    const parts = [usage, `${summary}\nRuns on ${ranks.description}.`, describeOptions(options)];
    if (world.rank === 0) console.log(parts.join('\n\n'));
    leave(0);
  }
  let values: Values<O>;
  try {
    values = parseOptions(options, args);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    refuse(world, `${error.message}. See --help.`);
  }
  if (!ranks.fits(world.size)) {
    refuse(world, `needs ${ranks.description}, but was started on ${world.size}.`);
  }
  return values;
}

/** True for a fault of the input or of a path, as against a bug. */
function isUsersMistake(error: unknown): error is Error {
  return error instanceof UsageError || (error instanceof Error && 'syscall' in error);
}

/**
 * Runs `step` on every rank. If it throws a `UsageError` or a file error anywhere, the job ends
 * with the message of the lowest such rank.
 */
export function orRefuse<T>(world: Intracomm, step: () => T): T {
  let result: T | undefined;
  let message: string | null = null;
  try {
    result = step();
  } catch (error) {
    if (!isUsersMistake(error)) throw error;
    message = error.message;
  }
  const first = world.objects.allgather(message).find((each) => each !== null);
  if (first !== undefined) refuse(world, first);
  return result as T;
}

/** As `orRefuse`, and called by every rank too, but only rank 0 runs `step`: the rest get null. */
export function onRoot<T>(world: Intracomm, step: () => T): T | null {
  return orRefuse(world, () => (world.rank === 0 ? step() : null));
}
