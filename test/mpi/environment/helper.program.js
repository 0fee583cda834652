// What the threads and subprocesses of a rank do in environment.ranks.ts.
import { writeFileSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { init, isThreadMain, library } from 'node-mpi';

const ROLES = {
  size() {
    console.log(`size ${init().size}`);
  },
  share() {
    const { shared, signal } = workerData;
    Atomics.wait(shared, 0, 0);
    writeFileSync(signal, '');
    parentPort.once('message', () => parentPort.postMessage(shared[1]));
  },
  intrude() {
    let refusal = 'none';
    try {
      init();
    } catch (error) {
      refusal = error.message;
    }
    parentPort.postMessage({ refusal, isMain: isThreadMain(), library: library() });
  },
};

ROLES[process.argv[2]]();
