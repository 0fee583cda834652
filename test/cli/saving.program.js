// Waits for SIGUSR2 as a job that saves its work would, and prints how often each rank heard it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { init } from 'node-mpi';

const world = init();
let heard = 0;
process.on('SIGUSR2', () => heard++);
// It would die of a signal that was meant for the rank. Open MPI signals a rank's process group.
const helper = spawn('cat', { detached: true, stdio: ['pipe', 'ignore', 'inherit'] });
const helperEnded = once(helper, 'exit');
world.barrier();
if (world.rank === 0) console.log('ready');

while (heard === 0) await sleep(20);
world.barrier();
await sleep(100);
helper.stdin.end();
const [, signal] = await helperEnded;
if (signal !== null) console.log(`a subprocess died of ${signal}`);
const counts = world.allgather(Int32Array.of(heard));
if (world.rank === 0) console.log(`heard ${counts.join()}`);
