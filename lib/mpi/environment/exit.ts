/** Decides, when a rank exits, between finalizing and aborting the job. */
import { hostProcess, RUNTIME } from '../../core/host.js';
import { surroundExitListeners } from './exit-listeners.js';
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

function isHandledByUser(host: NodeJS.Process): boolean {
  return host.listenerCount('uncaughtException') > 0 || host.hasUncaughtExceptionCaptureCallback();
}

/** Calls `finalize` after the user's exit listeners if all went well, and else aborts the job. */
export function watchExit(finalize: () => void): void {
  const host = hostProcess();

  host.on('uncaughtExceptionMonitor', (error) => {
    if (!isRunning() || isHandledByUser(host)) return;
    reportFailure(`failed: ${describeThrown(error)}`, 1);
    // Only Node is sure to go on to the exit listeners.
    if (RUNTIME !== 'node') host.exit(1);
  });

  surroundExitListeners(host, {
    before(code, callee) {
      if (!isRunning()) return;
      reportExit(code, callee);
      if (hasFailed()) limitExitListeners();
    },
    after(code, callee) {
      if (!isRunning()) return;
      reportExit(code, callee);
      if (hasFailed()) endJob();
      try {
        finalize();
      } catch (error) {
        failJob(error);
      }
    },
    threw(error) {
      if (!isRunning()) throw error;
      return failJob(error);
    },
  });
}
