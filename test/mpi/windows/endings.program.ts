/** Ends with windows still open, in the way that the argument names. */
import assert from 'node:assert/strict';
import { finalize, init, Win } from 'node-mpi';

const world = init();
const next = (world.rank + 1) % world.size;
const allocated = Win.allocate(world, Int32Array, 1000);

if (process.argv[2] === 'locked') {
  const shared = Win.allocateShared(world, Int32Array, 1000);
  const created = Win.create(world, new Int32Array(1000));
  Win.createDynamic(world).attach(new Int32Array(1));
  const arrays = [allocated.data, created.data, shared.data, shared.sharedQuery(next)];
  allocated.lockAll();
  shared.lockAll();
  created.lock(next);
  for (const win of [allocated, shared, created]) win.put(new Int32Array(1000).fill(7), next);
  finalize();
  assert.throws(() => allocated.lockAll(), /has been finalized/);
  allocated.free();
  globalThis.gc!();
  console.log(arrays.map((array) => array[999]).join(' '));
  arrays[0].fill(1);
} else {
  allocated.fence();
  if (world.rank === 0) allocated.put(Int32Array.of(1), next);
}
