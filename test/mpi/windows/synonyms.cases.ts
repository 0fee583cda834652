import assert from 'node:assert/strict';
import { Datatype, DOUBLE, INT, INT32, LONG, MAXLOC, SUM, UNSIGNED, Win } from 'node-mpi';
import { assertFails, assertHolds } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';

test('INT and INT32 are one type in every atomic access', (world) => {
  using win = Win.allocate(world, world.rank % 2 === 0 ? Int32Array : INT, 4);
  using ofInt = INT.vector(2, 1, 2);
  using ofInt32 = INT32.indexed([1, 1], [0, 2]);
  using ofBoth = Datatype.struct([1, 1], [0, 8], [INT, INT32]);
  const spread = Int32Array.of(1, -1, 2);
  const dense = Int32Array.of(1, 2);
  const origins = [
    dense,
    dense,
    INT.array([1, 2]),
    ...[ofInt, ofInt32, ofBoth].map((type) => ({ data: spread, type })),
  ];
  const [old, one] = [new Int32Array(2), new Int32Array(1)];
  win.lock(world.rank);
  let sums = 0;
  for (const type of [ofInt, ofInt32, ofBoth]) {
    for (const origin of origins) win.accumulate(origin, world.rank, 0, SUM, { type });
    sums += origins.length;
  }
  win.flush(world.rank);
  win.fetchAndOp(INT.array([5]), one, world.rank, 2, SUM);
  win.flush(world.rank);
  win.getAccumulate(INT.array([0, 7]), old, world.rank, 0, SUM);
  win.flush(world.rank);
  const all = new Int32Array(4);
  win.get(all, world.rank);
  const unsigned = () =>
    win.accumulate({ data: dense, type: UNSIGNED }, world.rank, 0, SUM, { type: ofInt });
  assertFails('MPI_ERR_TYPE', unsigned, /INT.*UNSIGNED/);
  win.unlock(world.rank);
  assertHolds([...one, ...old], [2 * sums, sums, 0]);
  assertHolds(all, [sums, 7, 2 * sums + 5, 0]);
});

test("C's names and those of fixed width are one type in a reduction", (world) => {
  const [ints, longs] = [INT.array(1), new BigInt64Array(1)];
  world.allreduce(Int32Array.of(1), ints, SUM);
  world.allreduce(LONG.array([2n]), longs, SUM);
  assert.deepEqual([ints.get(0), longs[0]], [world.size, 2n * BigInt(world.size)]);
  assertFails('MPI_ERR_TYPE', () => world.allreduce(new Uint32Array(1), ints, SUM));
});

test('an access of no items may be of any type', (world) => {
  using win = Win.allocate(world, Int32Array, 2);
  const none = new Float64Array(0);
  win.lock(world.rank);
  win.put(none, world.rank);
  win.get(new Int8Array(0), world.rank, 0, { type: DOUBLE });
  win.accumulate(none, world.rank, 0, MAXLOC, { type: INT32 });
  win.getAccumulate(none, new Int16Array(0), world.rank, 0, SUM);
  assertFails('MPI_ERR_RANK', () => win.put(none, world.size));
  win.unlock(world.rank);
  assertHolds(win.data, [0, 0]);
});
