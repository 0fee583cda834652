import assert from 'node:assert/strict';
import { BYTE, DOUBLE, INT32, PROC_NULL, REPLACE, SUM, waitall, Win } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { fenced, locked, next, previous, testEachFlavor } from './support.js';

testEachFlavor('put writes at the offset, and nowhere else', (world, make) => {
  using win = make(Float64Array, 5);
  fenced(win, () => win.put(Float64Array.of(world.rank + 1, 0.25), next(world), 2));
  assertHolds(win.data, [0, 0, previous(world) + 1, 0.25, 0]);
});

testEachFlavor('get reads from the offset into a part of an array', (world, make) => {
  using win = make(Int16Array, 4);
  win.data.set(range(4, (i) => 10 * world.rank + i));
  const into = new Int16Array(4).fill(-1);
  fenced(win, () => win.get({ data: into, offset: 1, count: 2 }, next(world), 2));
  assertHolds(into, [-1, 10 * next(world) + 2, 10 * next(world) + 3, -1]);
});

testEachFlavor('a megabyte goes there and back', (world, make) => {
  const length = 1 << 17;
  using win = make(Float64Array, length);
  const out = Float64Array.from({ length }, (_, i) => i + world.rank);
  const back = new Float64Array(length);
  fenced(win, () => win.put(out, next(world)));
  fenced(win, () => win.get(back, next(world)));
  assert.deepEqual(back, out);
});

testEachFlavor("a column lands without holes, unless the target's type says so", (world, make) => {
  using win = make(Float64Array, 9);
  using column = DOUBLE.vector(3, 1, 3);
  const matrix = Float64Array.from(range(9));
  fenced(win, () => win.put({ data: matrix, type: column, offset: 1 }, next(world)));
  assertHolds(win.data, [1, 4, 7, 0, 0, 0, 0, 0, 0]);
  fenced(win, () => win.put(Float64Array.of(-1, -2, -3), next(world), 2, { type: column }));
  assertHolds(win.data, [1, 4, -1, 0, 0, -2, 0, 0, -3]);
  fenced(win, () =>
    win.get({ data: matrix, type: column }, next(world), 2, { type: column, count: 1 }),
  );
  assertHolds(matrix, [-1, 1, 2, -2, 4, 5, -3, 7, 8]);
});

testEachFlavor('a type may be freed while an access uses it', (world, make) => {
  using win = make(Int32Array, 4000);
  fenced(win, () => {
    using even = INT32.vector(2000, 1, 2);
    win.accumulate(new Int32Array(2000).fill(3), next(world), 0, SUM, { type: even });
  });
  assertHolds(
    win.data,
    range(4000, (i) => (i % 2 === 0 ? 3 : 0)),
  );
});

test('a window of bytes takes any type, at an offset in bytes', (world) => {
  using win = Win.create(world, new ArrayBuffer(16));
  fenced(win, () => {
    win.put(Float64Array.of(2.5), next(world), 8);
    win.put(Int16Array.of(-2), next(world), 1);
  });
  const view = new DataView(win.data);
  assert.deepEqual([view.getFloat64(8, true), view.getInt16(1, true)], [2.5, -2]);
});

testEachFlavor("every access past the end of the target's part is refused", (world, make) => {
  // The origin's own part may be longer or shorter than the target's.
  using win = make(Int32Array, 2 + world.rank);
  const [rank, end] = [next(world), 2 + next(world)];
  const [one, two, old] = [Int32Array.of(1), Int32Array.of(1, 1), new Int32Array(2)];
  using spread = INT32.vector(2, 1, end);
  using backwards = INT32.hindexed([1, 1], [-4, 0]);
  locked(world, win, () => {
    for (const access of [
      () => win.put(two, rank, end - 1),
      () => win.put(one, rank, -1),
      () => win.put(one, rank, 2 ** 32),
      () => win.put(one, rank, Number.MAX_SAFE_INTEGER),
      () => win.put(two, rank, 0, { type: spread }),
      () => win.put(two, rank, 0, { type: backwards }),
      () => win.put(new ArrayBuffer(5), rank, end - 1),
      () => win.get(old, rank, end - 1),
      () => win.accumulate(two, rank, end - 1, SUM),
      () => win.getAccumulate(two, old, rank, end - 1, SUM),
      () => win.rput(one, rank, end),
      () => win.rget(old, rank, end - 1),
      () => win.raccumulate(one, rank, end, SUM),
      () => win.rgetAccumulate(two, old, rank, end - 1, SUM),
      () => win.fetchAndOp(1, rank, end, SUM),
      () => win.fetchAndOp(one, old.subarray(1), rank, end, SUM),
      () => win.compareAndSwap(1, 0, rank, end),
      () => win.compareAndSwap(1, 0, one, rank, end),
    ]) {
      assertFails('MPI_ERR_RMA_RANGE', access);
    }
    const words = `has ${end} elements, but the access reaches from element ${end - 1} to ${end}`;
    assertFails('MPI_ERR_RMA_RANGE', () => win.put(two, rank, end - 1), new RegExp(words));
    win.put(two, rank, end - 1, { type: backwards });
  });
  assertHolds(win.data, [...new Int32Array(world.rank), 1, 1]);
});

test('an access that repeats the one before is checked all the same', (world) => {
  using win = Win.create(world, new Int32Array(3));
  const [one, rank] = [Int32Array.of(4), next(world)];
  win.lock(rank, 'shared');
  for (const offset of [0, 2]) win.put(one, rank, offset);
  for (const offset of [3, -1, 0.5]) {
    assertFails('MPI_ERR_RMA_RANGE', () => win.put(one, rank, offset));
  }
  assert.throws(() => win.put(one, `${rank}` as never), TypeError);
  win.unlock(rank);
  assertFails('MPI_ERR_RMA_SYNC', () => win.put(one, rank));
  locked(world, win, () => {});
  assertHolds(win.data, [4, 0, 4]);
});

test('a wrong rank, offset, type or count is refused', (world) => {
  using win = Win.create(world, new Int32Array(8));
  using pair = INT32.contiguous(2);
  using reversed = INT32.resized(0, -4);
  const three = new Int32Array(3);
  fenced(win, () => {
    for (const rank of [-1, world.size, 0.5])
      assertFails('MPI_ERR_RANK', () => win.put(three, rank));
    assert.throws(() => win.put(three, '0' as never), TypeError);
    assertFails('MPI_ERR_RMA_RANGE', () => win.put(three, 0, 0.5), /offset is 0.5/);
    assertFails('MPI_ERR_TYPE', () => win.put(new Float32Array(1), 0), /holds INT32.* to FLOAT/);
    assertFails('MPI_ERR_TYPE', () => win.put(new Float32Array(1), 0, 0, { type: INT32 }));
    assertFails('MPI_ERR_TYPE', () => win.put(three, 0, 4, { type: reversed }));
    assertFails('MPI_ERR_COUNT', () => win.put(three, 0, 0, { type: pair }), /12 bytes.* have 8/);
    assertFails('MPI_ERR_COUNT', () => win.get(three, 0, 0, { count: 4 }));
    assertFails('MPI_ERR_COUNT', () => win.get({ data: three, count: 4 }, 0));
    assertFails('MPI_ERR_ARG', () => win.put(three, 0, 0, { offset: 1 } as never));
    win.put({ data: Int32Array.of(6), type: BYTE }, next(world), 7);
  });
  assertHolds(win.data, [0, 0, 0, 0, 0, 0, 0, 6]);
});

test('an access to PROC_NULL, or of nothing, does nothing', (world) => {
  using win = Win.create(world, Int32Array.of(1));
  const into = Int32Array.of(7);
  win.lock(PROC_NULL);
  win.put(into, PROC_NULL, 99);
  win.get(into, PROC_NULL);
  win.fetchAndOp(Int32Array.of(1), into, PROC_NULL, 0, SUM);
  assert.equal(win.rget(into, PROC_NULL).wait().bytes, 0);
  win.flush(PROC_NULL);
  win.unlock(PROC_NULL);
  locked(world, win, () => {
    win.put(new Int32Array(0), 0, 1);
    assert.notEqual(win.rput(new Int32Array(0), 0).test(), null);
  });
  assertHolds([win.data[0], into[0]], [1, 7]);
});

testEachFlavor('the requests of rput and raccumulate free their buffers', (world, make) => {
  using win = make(Float64Array, 2);
  locked(world, win, () => {
    const value = Float64Array.of(5);
    waitall([win.rput(value, next(world), 0), win.raccumulate(value, 0, 1, SUM)]);
    value[0] = NaN;
  });
  assertHolds(win.data, [5, world.rank === 0 ? 5 * world.size : 0]);
});

testEachFlavor('the requests of rget and rgetAccumulate bring the data', async (world, make) => {
  using win = make(Float64Array, 2);
  win.data.set([world.rank + 1, world.rank + 2]);
  world.barrier();
  const [first, second] = [new Float64Array(1), new Float64Array(1)];
  win.lock(next(world), 'shared');
  await win.rget(first, next(world), 0);
  assert.equal(first[0], next(world) + 1);
  win.rgetAccumulate(Float64Array.of(-1), second, next(world), 1, REPLACE).wait();
  assert.equal(second[0], next(world) + 2);
  win.unlock(next(world));
  locked(world, win, () => {});
  assert.equal(win.data[1], -1);
});

testEachFlavor('a request may be waited for after its window is freed', (world, make) => {
  const win = make(Int32Array, 1);
  win.data[0] = 4;
  world.barrier();
  const into = new Int32Array(1);
  win.lockAll();
  const request = win.rget(into, next(world));
  assertFails('MPI_ERR_REQUEST', () => request.cancel());
  win.unlockAll();
  win.free();
  request.wait();
  assert.equal(into[0], 4);
});

test('a buffer cannot be its own target', (world) => {
  using win = Win.create(world, Int32Array.of(1, 2, 3, 4));
  const half = win.data.subarray(0, 2);
  fenced(win, () => {
    assertFails('MPI_ERR_BUFFER', () => win.put(win.data, world.rank), /its own target/);
    assertFails('MPI_ERR_BUFFER', () => win.get(half, world.rank, 1), /its own target/);
    assertFails('MPI_ERR_BUFFER', () => win.accumulate(half, world.rank, 0, REPLACE));
    win.put(half, world.rank, 2);
  });
  assertHolds(win.data, [1, 2, 1, 2]);
});
