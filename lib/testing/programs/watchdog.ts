/**
 * Ends the jobs of a process that has died. Each line of its input lists the launchers that are
 * running, and the input ends when that process does.
 */
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { GRACE_MS, killSurvivors, processTree } from '../process-tree.js';
import { signalProcess, stillExists, type ProcessIdentity } from '../process-tree.js';

const POLL_MS = 50;

async function endJobs(launchers: readonly ProcessIdentity[]): Promise<void> {
  const running = launchers.filter(stillExists);
  const processes = running.flatMap(({ pid }) => processTree(pid));
  for (const launcher of running) signalProcess(launcher, 'SIGTERM');
  for (let waited = 0; waited < GRACE_MS && running.some(stillExists); waited += POLL_MS) {
    await sleep(POLL_MS);
  }
  killSurvivors(processes);
}

let latest = '[]';
createInterface({ input: process.stdin })
  .on('line', (line) => (latest = line))
  .on('close', () => void endJobs(JSON.parse(latest) as ProcessIdentity[]));
