/** Decides, when a rank exits, between finalizing and aborting the job. */
import {
  describeThrown,
  endJob,
  failJob,
  hasFailed,
  limitExitListeners,
  reportFailure,
  stackAbove,
  type Callee,
} from './failure.js';
import { isRunning } from './state.js';

/** Node's exit code for a top-level await that nothing is left to settle. */
const UNSETTLED_AWAIT = 13;

/** The members of `process` that have to be wrapped: it has no event for "after the listeners". */
interface ExitInternals {
  emit: (event: string | symbol, ...args: unknown[]) => boolean;
  reallyExit: (code: number) => never;
}

function reportExit(exitCode: unknown, callee: Callee): void {
  const code = Number(exitCode ?? 0);
  if (code === 0) return;
  const stack = stackAbove(callee);
  const isCall = stack.includes('process.exit');
  const account =
    code === UNSETTLED_AWAIT && !isCall
      ? 'failed: a top-level await never settled.'
      : `exited with code ${code} before finalize()${isCall ? stack : '.'}`;
  // The system keeps only the low byte of an exit code.
  reportFailure(account, code & 0xff || 1);
}

function isHandledByUser(): boolean {
  return (
    process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback()
  );
}

/** Calls `finalize` after the user's exit listeners if all went well, and else aborts the job. */
export function watchExit(finalize: () => void): void {
  const internals = process as unknown as ExitInternals;
  const { emit, reallyExit } = internals;

  function conclude(code: unknown, callee: Callee): void {
    if (!isRunning()) return;
    reportExit(code, callee);
    if (hasFailed()) endJob();
    try {
      finalize();
    } catch (error) {
      failJob(error);
    }
  }

  process.on('uncaughtExceptionMonitor', (error) => {
    if (!isRunning() || isHandledByUser()) return;
    reportFailure(`failed: ${describeThrown(error)}`, 1);
  });

  internals.emit = function emitAndConclude(event, ...args): boolean {
    if (!isRunning() || (event !== 'exit' && event !== 'uncaughtException')) {
      return emit.call(this, event, ...args);
    }
    if (event === 'exit') reportExit(args[0], emitAndConclude);
    if (hasFailed()) limitExitListeners();
    let heard: boolean;
    try {
      heard = emit.call(this, event, ...args);
    } catch (error) {
      // After a throw from one of these listeners Node would leave without another event.
      if (!isRunning()) throw error;
      return failJob(error);
    }
    if (event === 'exit') conclude(process.exitCode, emitAndConclude);
    return heard;
  };

  // Reached without an end to the event when an exit listener calls process.exit().
  internals.reallyExit = function concludeAndExit(code): never {
    conclude(code, concludeAndExit);
    return reallyExit.call(this, code);
  };
}
