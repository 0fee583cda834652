/** The socket over which a PMI launcher talks to a rank. */
import { readSync, writeSync } from 'node:fs';
import { isSocket } from './files.js';
import { readVariable } from './variables.js';

/** The descriptor in `PMI_FD`, if this process really has it. */
export function pmiSocket(): number | null {
  const descriptor = Number(readVariable('PMI_FD') ?? NaN);
  return isSocket(descriptor) ? descriptor : null;
}

/**
 * For a process that is about to fail ahead of `init()`. A launcher may end the job for that only
 * once the process has greeted it: see `overlooksEarlyExit`.
 */
export function greetLauncher(): void {
  const socket = pmiSocket();
  if (socket === null) return;
  try {
    writeSync(socket, 'cmd=init pmi_version=1 pmi_subversion=1\n');
    readSync(socket, Buffer.alloc(256));
  } catch {
    // The launcher is gone, so the job is ending already.
  }
}
