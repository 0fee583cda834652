/** Ends the job when a rank fails before MPI has started. */
import { hostProcess } from '../../core/host.js';
import { greetLauncher } from '../../loader/pmi.js';
import { initialized } from './state.js';
import { descendsFromRank } from './subprocesses.js';

function onExit(code: number): void {
  if (code === 0 || initialized() || descendsFromRank()) return;
  // A worker's exit is not the process's, and another thread may be using the socket.
  if (process.getBuiltinModule('node:worker_threads').isMainThread) greetLauncher();
}

/** Without this, a rank whose `init()` throws would leave the others waiting. */
export function failJobUnlessStarted(): void {
  if (!initialized()) hostProcess().off('exit', onExit).on('exit', onExit);
}
