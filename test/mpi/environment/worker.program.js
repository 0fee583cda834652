// A worker owns MPI. On rank 1 it ends in the way that the argument names.
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { init, isThreadMain, SUM } from 'node-mpi';

const ending = process.argv[2];

if (isMainThread) {
  const worker = new Worker(new URL(import.meta.url), { argv: [ending] });
  const stop = {
    'main throws'() {
      throw new Error('boom in main');
    },
    'main exits': () => process.exit(3),
  };
  // The delay lets the worker get into its blocking call.
  worker.on('message', () => setTimeout(stop[ending] ?? (() => void worker.terminate()), 100));
} else {
  const world = init();
  if (world.rank === 1 && ending === 'throw') throw new Error('boom');
  if (world.rank === 1 && ending === 'terminate') {
    parentPort.postMessage('ready');
    setInterval(() => {}, 1000);
  } else if (world.rank === 1 && ['main throws', 'main exits', 'blocked'].includes(ending)) {
    parentPort.postMessage('ready');
    world.recv(new Int32Array(1), 0);
  } else {
    // Long enough to be asked whether it has been stopped, while the other rank is blocked.
    if (world.rank === 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
    const sum = world.allreduce(1, SUM);
    if (world.rank === 0) console.log(`${sum} ${isThreadMain()}`);
  }
}
