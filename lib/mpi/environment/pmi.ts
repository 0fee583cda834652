/** The socket over which a PMI launcher talks to a rank. */
import { readSync, writeSync } from 'node:fs';
import { hostProcess } from '../../core/host.js';
import { isSocket } from '../../loader/files.js';
import { readVariable } from '../../loader/variables.js';
import { initialized } from './state.js';
import { descendsFromRank } from './subprocesses.js';

/** The descriptor in `PMI_FD`, if this process really has it. */
export function pmiSocket(): number | null {
  const descriptor = Number(readVariable('PMI_FD') ?? NaN);
  return isSocket(descriptor) ? descriptor : null;
}

function greetLauncher(code: number): void {
  if (code === 0 || initialized() || descendsFromRank()) return;
  const socket = pmiSocket();
  // A worker's exit is not the process's, and another thread may be using the socket.
  if (socket === null || !process.getBuiltinModule('node:worker_threads').isMainThread) return;
  try {
    writeSync(socket, 'cmd=init pmi_version=1 pmi_subversion=1\n');
    readSync(socket, Buffer.alloc(256));
  } catch {
    // The launcher is gone, so the job is ending already.
  }
}

/**
 * A launcher may end a job for a process's failure only once that process has greeted it: see
 * `overlooksEarlyExit`. Without this, a rank whose `init()` throws would leave the others waiting.
 */
export function failJobUnlessStarted(): void {
  if (!initialized()) hostProcess().off('exit', greetLauncher).on('exit', greetLauncher);
}
