// Rank 1 ends in the way that the argument names, while rank 0 waits for it in a barrier.
import { abort, finalize, init, Op, reduceLocal } from 'node-mpi';

const world = init();

function explode() {
  throw new RangeError('boom');
}

function leave(code) {
  process.exit(code);
}

const ENDINGS = {
  throw() {
    process.on('exit', (code) => console.log(`listener saw ${code}`));
    // The usual mistake, which would wait for ever.
    process.on('exit', () => finalize());
    explode();
  },
  reject() {
    void (async () => explode())();
  },
  exit: () => leave(3),
  exitCode() {
    process.exitCode = 256;
  },
  unsettled: () => new Promise(() => {}),
  abort: () => abort(5),
  kill: () => process.kill(process.pid, 'SIGKILL'),
  exitInOp() {
    const op = Op.create(() => leave(0));
    reduceLocal(new Float64Array(1), new Float64Array(1), op);
  },
  stuckListener() {
    process.on('exit', () => world.recv(new Int32Array(1), 0));
    explode();
  },
  throwingListener() {
    process.on('exit', explode);
  },
  exitingListener() {
    process.on('exit', () => leave(4));
  },
  throwingHandler() {
    process.on('uncaughtException', explode);
    throw new Error('first');
  },
};

if (world.rank === 1) {
  await ENDINGS[process.argv[2]]();
} else {
  world.barrier();
}
