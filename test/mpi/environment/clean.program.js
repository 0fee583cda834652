// Ways for a job to end well.
import assert from 'node:assert/strict';
import { finalize, finalized, init, initialized, library, queryThread, SUM, wtime } from 'node-mpi';

function listeners() {
  const world = init();
  const say = (text) => world.rank === 0 && console.log(text);
  process.on('uncaughtException', (error) => say(`handled ${error.message}`));
  process.on('unhandledRejection', (error) => say(`handled ${error.message}`));
  process.on('exit', () => {
    say(`sum in an exit listener: ${world.allreduce(1, SUM)}`);
    if (world.rank === 2) process.exit(0);
  });
  setImmediate(() => {
    setTimeout(() => {
      if (world.rank === 1) process.exit(0);
      void Promise.reject(new Error('rejected'));
    });
    throw new Error('thrown');
  });
}

function finalizeByHand() {
  const notStarted = { code: 'MPI_ERR_OTHER', message: /Call init\(\) first/ };
  assert.throws(() => wtime(), notStarted);
  assert.throws(() => finalize(), notStarted);
  const { path } = library();
  assert.deepEqual([initialized(), finalized()], [false, false]);

  const world = init({ threadLevel: 'multiple' });
  assert.equal(queryThread(), 'multiple');
  assert.deepEqual([initialized(), finalized()], [true, false]);
  finalize();
  finalize();

  assert.deepEqual([initialized(), finalized()], [true, true]);
  assert.equal(library().path, path);
  for (const use of [() => init(), () => wtime(), () => world.barrier()]) {
    assert.throws(use, { code: 'MPI_ERR_OTHER', message: /has been finalized/ });
  }
  process.exit(2);
}

({ listeners, finalize: finalizeByHand })[process.argv[2]]();
