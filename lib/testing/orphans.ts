/**
 * Keeps a job from outliving the process that started it. A listener for signals would not do: it
 * changes how the process ends, and hears neither SIGKILL nor anything in a worker thread.
 */
import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { ownProgram } from '../jobs/own-programs.js';
import { identify, killSurvivors, type ProcessIdentity } from './process-tree.js';

const launchers = new Set<ProcessIdentity>();
let watchdog: Socket | undefined;

function startWatchdog(): Socket {
  const child = spawn(process.execPath, [ownProgram('watchdog')], {
    cwd: '/',
    detached: true,
    env: { ...process.env, NODE_OPTIONS: undefined },
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const input = child.stdin as Socket;
  const forget = (): void => {
    if (watchdog === input) watchdog = undefined;
  };
  child.on('error', forget).on('exit', forget).unref();
  // Not every runtime's pipe has an `unref`.
  input.on('error', forget).unref?.();
  return input;
}

function tellWatchdog(): void {
  watchdog ??= startWatchdog();
  watchdog.write(`${JSON.stringify([...launchers])}\n`);
}

function killJobs(): void {
  killSurvivors([...launchers]);
}

/** Makes any end of this process end the launcher's job, until the returned function is called. */
export function endWithThisProcess(pid: number): () => void {
  const launcher = identify(pid);
  if (launcher === null) return () => undefined;
  if (launchers.size === 0) process.on('exit', killJobs);
  launchers.add(launcher);
  tellWatchdog();
  return () => {
    launchers.delete(launcher);
    tellWatchdog();
    if (launchers.size === 0) process.off('exit', killJobs);
  };
}
