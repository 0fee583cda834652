import assert from 'node:assert/strict';
import { partition, SUM } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import { assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { arrays, assertBlock, cellsOf, create, fillFrom, fitted, globalOf } from './model.js';
import { onEverySize, ownCells, placeOf, wholeOf } from './model.js';

test('the blocks hold each cell once, cut as partition cuts', (world) => {
  onEverySize(world, arrays, 12, (comm, example) => {
    const { u, whole } = create(comm, example);
    const { shape, layout } = example;
    assertBlock(u, whole);
    const owners = new Int32Array(whole.length + 1);
    for (const cell of ownCells(u)) {
      owners[placeOf(shape, globalOf(u, cell))]++;
      const place = cell.reduce((at, i, axis) => at + i * u.stride[axis], u.offset);
      assert.equal(u.index(...cell), place);
    }
    assertHolds(comm.allreduce(owners, SUM), [...range(whole.length, () => 1), 0]);

    const coords = cellsOf(u.dims)[comm.rank];
    const { dims } = fitted(layout, comm.size);
    shape.forEach((length, axis) => {
      if (coords === undefined || whole.length === 0) return assert.equal(u.shape[axis], 0);
      const { counts, displs } = partition(length, u.dims[axis]);
      assert.deepEqual(
        [u.start[axis], u.shape[axis]],
        [displs[coords[axis]], counts[coords[axis]]],
      );
      if (dims[axis] > 0) assert.equal(u.dims[axis], Math.min(dims[axis], length));
      else if (u.dims[axis] > 1) assert(u.shape[axis] >= layout.halo[axis]);
    });
    u.free();
  });
});

test('the grid uses the most ranks, and then has the least surface', { ranks: 8 }, (world) => {
  const dimsOf = (shape: number[], options = {}) => {
    using u = DistArray.create(world, Uint8Array, shape, options);
    return u.dims.join(' x ');
  };
  assert.equal(dimsOf([16, 16]), '4 x 2');
  assert.equal(dimsOf([16, 16, 16]), '2 x 2 x 2');
  assert.equal(dimsOf([10, 1000]), '1 x 8');
  assert.equal(dimsOf([16, 16], { dims: [1, 0] }), '1 x 8');
  assert.equal(dimsOf([7, 7], { halo: 3 }), '2 x 2');
  assert.equal(dimsOf([3]), '3');
});

/** What `u.data` should hold after an exchange, if its halo held `stale` before. */
function exchanged(u: DistArray, whole, { halo, corners, periods }, stale) {
  const expected = new whole.constructor(u.data.length).fill(stale);
  if (ownCells(u).length === 0) return expected;
  const padded = u.shape.map((length, axis) => length + 2 * halo[axis]);
  for (const cell of cellsOf(
    padded,
    halo.map((width) => -width),
  )) {
    const outside = cell.filter((i, axis) => i < 0 || i >= u.shape[axis]).length;
    const source = globalOf(u, cell).map((i, axis) => {
      const length = u.globalShape[axis];
      return periods[axis] ? ((i % length) + length) % length : i;
    });
    const exists = source.every((i, axis) => i >= 0 && i < u.globalShape[axis]);
    if (exists && (corners || outside <= 1)) {
      expected[u.index(...cell)] = whole[placeOf(u.globalShape, source)];
    }
  }
  return expected;
}

test('an exchange fills the halo from the neighbours, and nothing else', (world) => {
  onEverySize(world, arrays, 20, (comm, example) => {
    const { u, whole } = create(comm, example);
    const v = u.like();
    const stale = whole instanceof BigInt64Array || whole instanceof BigUint64Array ? 77n : 77;
    const [first, second] = [1, 2].map((salt) => wholeOf(whole.constructor, example.shape, salt));
    for (const each of [u, v]) each.data.fill(stale);
    fillFrom(u, whole).exchange();
    assertHolds(u.data, exchanged(u, whole, example.layout, stale));

    // Two at once, which the ranks start in different orders.
    const both = [fillFrom(u, first), fillFrom(v, second)];
    const pending = (comm.rank % 2 ? both.reverse() : both).map((each) => each.iexchange());
    pending[1].wait();
    while (!pending[0].test());
    assertHolds(u.data, exchanged(u, first, example.layout, stale));
    assertHolds(v.data, exchanged(v, second, example.layout, stale));
    u.free();
    v.free();
  });
});

test('faces of any size travel, whether packed or by a datatype', { maxRanks: 3 }, (world) => {
  const layout = { halo: [1, 2, 1], corners: true, periods: [true, true, true] };
  const whole = wholeOf(Float64Array, [9, 20, 24]);
  for (const axis of range(3)) {
    const dims = [1, 1, 1].with(axis, 0);
    using u = DistArray.create(world, Float64Array, [9, 20, 24], { ...layout, dims });
    fillFrom(u, whole).exchange();
    assertHolds(u.data, exchanged(u, whole, layout, 0));
  }
});

test('an array is a buffer of the cells of its block', (world) => {
  onEverySize(world, arrays, 4, (comm, example) => {
    const { u, whole } = create(comm, example);
    const own = ownCells(u).map((cell) => whole[placeOf(example.shape, globalOf(u, cell))]);
    // Without axes, a shape can't say that a block is empty.
    if (example.shape.length > 0) {
      const received = new whole.constructor(own.length);
      comm.sendrecv(u, comm.rank, received, comm.rank);
      assertHolds(received, own);
      using v = u.like();
      comm.sendrecv(received, comm.rank, v, comm.rank);
      assertBlock(v, whole);
    }
    u.free();
  });
});

test('an awaited exchange leaves the event loop free', { minRanks: 2 }, async (world) => {
  const layout = { halo: [1], corners: false, periods: [true] };
  using u = DistArray.create(world, Int32Array, [2 * world.size], layout);
  for (const salt of [1, 2]) {
    const whole = wholeOf(Int32Array, u.globalShape, salt);
    fillFrom(u, whole);
    // Rank 1 starts only once a timer has run on rank 0, which is waiting by then.
    if (world.rank === 0) setTimeout(() => world.send(new Uint8Array(1), 1), 5);
    if (world.rank === 1) await world.irecv(new Uint8Array(1), 0);
    const pending = u.iexchange();
    await pending;
    assertHolds(u.data, exchanged(u, whole, layout, 0));
    await pending;
    assert(pending.test());
  }
});

test("an exchange's messages never meet the program's", async (world) => {
  using u = DistArray.create(world, Int32Array, [world.size], { halo: 1, periods: [true] });
  const anything = world.irecv(new Int32Array(1));
  u.fill((i) => i).exchange();
  assert.equal(u.data[u.index(1)], (world.rank + 1) % world.size);
  anything.cancel();
  assert(anything.wait().cancelled);
  world.barrier();
});

test('allocate puts each block in shared or WebAssembly memory', (world) => {
  const { buffer } = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  for (const memory of [buffer, new SharedArrayBuffer(65_536)]) {
    let used = 8;
    const allocate = (length) =>
      new Float64Array(memory, (used += 8 * length) - 8 * length, length);
    const layout = { halo: [1, 1], corners: true, periods: [true, true] };
    using u = DistArray.create(world, Float64Array, [9, 7], { ...layout, allocate });
    using v = u.like();
    assert(u.data.buffer === memory && v.data.buffer === memory);
    const whole = wholeOf(Float64Array, [9, 7]);
    fillFrom(u, whole).copyTo(v).exchange();
    assertHolds(v.data, exchanged(v, whole, layout, 0));
  }
});

test('scatter and gather move the whole array from and to any root', (world) => {
  onEverySize(world, arrays, 10, (comm, example) => {
    const { u, whole } = create(comm, example);
    const root = example.root % comm.size;
    const gathered = u.gather(root);
    assert.deepEqual(gathered, comm.rank === root ? whole : null);
    const other = wholeOf(whole.constructor, example.shape, 1);
    assertBlock(u.scatter(comm.rank === root ? other : null, root), other);
    u.free();
  });
});

function transposeOf(whole, shape: number[], axes: number[]) {
  const result = new whole.constructor(whole.length);
  const turned = axes.map((axis) => shape[axis]);
  cellsOf(shape).forEach((cell, place) => {
    result[
      placeOf(
        turned,
        axes.map((axis) => cell[axis]),
      )
    ] = whole[place];
  });
  return result;
}

function checkCopy(comm, otherComm, example): void {
  const { kind, shape, otherLayout, axes } = example;
  const { u, whole } = create(comm, example);
  const turned = axes.map((axis) => shape[axis]);
  using v = DistArray.create(otherComm, globalThis[kind], turned, fitted(otherLayout, comm.size));
  u.copyTo(v, { axes });
  assertBlock(v, transposeOf(whole, shape, axes));
  assertBlock(u, whole);
  // Again, by the plan that was kept.
  const other = wholeOf(whole.constructor, shape, 1);
  assertBlock(fillFrom(u, other).copyTo(v, { axes }), transposeOf(other, shape, axes));
  u.free();
}

test('copyTo redistributes and permutes between any two layouts', (world) => {
  onEverySize(world, arrays, 20, (comm, example) => checkCopy(comm, comm, example));
});

test('copyTo reaches an array whose communicator has the ranks in another order', (world) => {
  onEverySize(world, arrays, 3, (comm, example) => {
    using turned = comm.split(0, (comm.rank + 1) % comm.size);
    checkCopy(comm, turned, example);
  });
});

test('a large transpose goes in several rounds', { maxRanks: 3 }, (world) => {
  for (const shape of [
    [701, 530],
    [301, 450, 2],
  ]) {
    const layout = { halo: shape.map(() => 1), dims: shape.map((_, axis) => (axis ? 1 : 0)) };
    const axes = [1, 0, 2].slice(0, shape.length);
    using u = DistArray.create(world, Float64Array, shape, layout);
    using v = DistArray.create(
      world,
      Float64Array,
      axes.map((axis) => shape[axis]),
      layout,
    );
    u.fill((i, j, k = 0) => (1000 * i + j) * 2 + k).copyTo(v, { axes });
    using expected = v.like().fill((j, i, k = 0) => (1000 * i + j) * 2 + k);
    assert(Buffer.from(v.data.buffer).equals(Buffer.from(expected.data.buffer)));
  }
});

test('a square array is transposed in place', (world) => {
  using u = DistArray.create(world, Int32Array, [9, 9], { halo: 1 });
  const whole = wholeOf(Int32Array, [9, 9]);
  assertBlock(fillFrom(u, whole).copyTo(u, { axes: [1, 0] }), transposeOf(whole, [9, 9], [1, 0]));
});

test('a plan that was dropped for newer ones is made again', { maxRanks: 3 }, (world) => {
  using u = DistArray.create(world, Int32Array, [5, 6]);
  const whole = wholeOf(Int32Array, [5, 6]);
  fillFrom(u, whole);
  for (const halo of [...range(12), 0]) {
    using v = DistArray.create(world, Int32Array, [5, 6], { halo, dims: [0, 1] });
    assertBlock(u.copyTo(v), whole);
  }
});
