// Rank 0 ends with a request pending, which the others complete only afterwards.
import assert from 'node:assert/strict';
import { init, SUM } from 'node-mpi';

const world = init();
const large = (value) => new Float64Array(500_000).fill(value);
const late = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);

function assertReceives(tag) {
  const inbox = large(0);
  world.recv(inbox, 0, tag);
  assert.deepEqual(inbox, large(tag));
}

if (world.rank === 0) {
  world.isend(large(1), 1, 1).free();
  world.isend(large(2), 1, 2);
  const persistent = world.sendInit(large(3), 1, 3);
  persistent.start();
  persistent.free();
  world.irecv(large(0), 1, 4).free();
  world.iallreduce(large(1), large(0), SUM);
  // Nobody sends this.
  world.irecv(large(0), 1, 5);
} else {
  late();
  if (world.rank === 1) {
    world.send(large(4), 0, 4);
    [1, 2, 3].forEach(assertReceives);
  }
  const sums = large(0);
  world.iallreduce(large(1), sums, SUM).wait();
  assert.deepEqual(sums, large(world.size));
  if (world.rank === 1) console.log('all arrived');
}
