// A worker owns MPI. On rank 1 it ends in the way that the argument names.
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { init, isThreadMain, SUM } from 'node-mpi';

const ending = process.argv[2];

if (isMainThread) {
  const worker = new Worker(new URL(import.meta.url), { argv: [ending] });
  worker.on('message', () => void worker.terminate());
} else {
  const world = init();
  if (world.rank === 1 && ending === 'throw') throw new Error('boom');
  if (world.rank === 1 && ending === 'terminate') {
    parentPort.postMessage('ready');
    setInterval(() => {}, 1000);
  } else {
    const sum = world.allreduce(1, SUM);
    if (world.rank === 0) console.log(`${sum} ${isThreadMain()}`);
  }
}
