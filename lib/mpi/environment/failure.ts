/** Ends the whole job, with one report, when this rank can't go on. */
import { below, checkInteger } from '../../core/arguments.js';
import { context, enter } from '../../errors/errors.js';
import { flushOutput, STDERR, writeAll } from './output.js';
import { state } from './state.js';

/** How long a failed rank's exit listeners may take. One that calls a collective never returns. */
const LISTENER_GRACE_MS = 2000;

let failedWith: number | null = null;

function regardless(action: () => void): void {
  try {
    action();
  } catch {
    // The job has to end even if nobody is reading.
  }
}

export type Callee = (...args: never[]) => unknown;

/** The stack above the caller of `callee`, as it would follow an error's message. */
export function stackAbove(callee: Callee): string {
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder, callee);
  return typeof holder.stack === 'string' ? holder.stack.replace(/^.*/, '') : '';
}

export function describeThrown(error: unknown): string {
  try {
    return process.getBuiltinModule('node:util').inspect(error);
  } catch {
    return 'a value that could not be printed';
  }
}

/** Prints the rank's one report, in one write so that no other rank's lines get into it. */
export function reportFailure(account: string, code: number): void {
  if (failedWith !== null) return;
  failedWith = code;
  const who = context.rank === null ? 'a process' : `rank ${context.rank}`;
  regardless(flushOutput);
  regardless(() => {
    writeAll(STDERR, `node-mpi: ${who} ${account}\n`);
  });
}

/** Ends the job soon, whatever the exit listeners do. */
export function limitExitListeners(): void {
  state.running?.abortLater(LISTENER_GRACE_MS, failedWith ?? 1);
}

export function hasFailed(): boolean {
  return failedWith !== null;
}

/** Ends the job with the code of the reported failure. */
export function endJob(code = failedWith ?? 1): never {
  return state.running === null ? process.exit(code) : state.running.abort(code);
}

export function failJob(error: unknown): never {
  reportFailure(`failed: ${describeThrown(error)}`, 1);
  return endJob();
}

/**
 * Ends every rank of the job, which exits with `code` (0 to 255). Without a running MPI it ends
 * this process. `MPI_Abort`
 */
export function abort(code = 1): never {
  enter('abort');
  checkInteger(code, 'code', below(256, 'MPI_ERR_ARG'));
  reportFailure(`called abort(${code})${stackAbove(abort)}`, code);
  return endJob(code);
}
