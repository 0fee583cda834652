/** The Node side of peer.c. */
import { init, Win } from 'node-mpi';
import { assertFails } from '../../support/assertions.js';

const world = init();
const next = (world.rank + 1) % world.size;
const lengths = new Array<number>(world.size).fill(4);

for (const make of [
  () => Win.create(world, new Int32Array(4), { lengths }),
  () => Win.allocate(world, Int32Array, 4, { lengths }),
  () => Win.allocateShared(world, Int32Array, 4),
]) {
  using win = make();
  win.fence();
  win.put(Int32Array.of(100 + world.rank), next, 1);
  assertFails('MPI_ERR_RMA_RANGE', () => win.put(Int32Array.of(0), next, 4));
  win.fence();
  console.log(`${win.flavor} ${win.data[1]}`);
}
