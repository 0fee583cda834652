import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as mpi from 'node-mpi';
import { BOOL, Datatype, DOUBLE, DOUBLE_INT, INT32, INT8, PACKED, UINT8 } from 'node-mpi';
import type { Comm } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { blank, ints, ring } from '../../support/patterns.js';
import { forAll } from '../../support/properties.js';
import { test } from '../../support/ranks.js';
import { build, recipes, typeMap } from '../../support/type-recipes.js';
import './odd-types.cases.js';

/** Which elements of an array `count` items of `type` are, in the order in which they are sent. */
function selection(world: Comm, type: Datatype, count = 1, offset = 0): number[] {
  const { next, previous } = ring(world);
  const received = blank((count * type.size) / 4);
  world.sendrecv(
    { data: Int32Array.from(range(64)), type, count, offset },
    next,
    received,
    previous,
  );
  type.free();
  return [...received];
}

test('the predefined types have the sizes of their C types', () => {
  const namesBySize = {
    1: 'BYTE PACKED CHAR BOOL INT8 UINT8 SIGNED_CHAR UNSIGNED_CHAR',
    2: 'INT16 UINT16 SHORT UNSIGNED_SHORT',
    4: 'INT32 UINT32 INT UNSIGNED FLOAT',
    8: 'INT64 UINT64 LONG UNSIGNED_LONG LONG_LONG DOUBLE FLOAT_COMPLEX TWO_INT FLOAT_INT',
    16: 'LONG_DOUBLE DOUBLE_COMPLEX',
  };
  for (const [size, names] of Object.entries(namesBySize)) {
    for (const name of names.split(' '))
      assertHas(mpi[name], { size: +size, extent: +size, lb: 0 });
  }
  assertHas(DOUBLE_INT, { size: 12, extent: 16, trueExtent: 12 });
});

test('each constructor selects the elements that the standard says', (world) => {
  const select = (type: Datatype, count?: number) => selection(world, type, count);
  assert.deepEqual(select(INT32.contiguous(2), 2), [0, 1, 2, 3]);
  assert.deepEqual(select(INT32.vector(2, 2, 3), 2), [0, 1, 3, 4, 5, 6, 8, 9]);
  assert.deepEqual(select(INT32.hvector(3, 1, 8)), [0, 2, 4]);
  assert.deepEqual(select(INT32.indexed([3, 1], [4, 0])), [4, 5, 6, 0]);
  assert.deepEqual(select(INT32.hindexed([1, 2], [20, 4])), [5, 1, 2]);
  assert.deepEqual(select(INT32.indexedBlock(2, [5, 1])), [5, 6, 1, 2]);
  assert.deepEqual(select(INT32.hindexedBlock(1, [12, 0])), [3, 0]);
  assert.deepEqual(select(INT32.resized(0, 12), 3), [0, 3, 6]);
  assert.deepEqual(select(Datatype.struct([1, 2], [16, 0], [INT32, INT32])), [4, 0, 1]);
  assert.deepEqual(select(INT32.dup(), 2), [0, 1]);
  assert.deepEqual(selection(world, INT32.vector(3, 1, -2), 1, 10), [10, 8, 6]);
});

test('a subarray is a box of an array in C or Fortran order', (world) => {
  const box = { sizes: [3, 4], subsizes: [2, 2], starts: [1, 2] };
  assert.deepEqual(selection(world, INT32.subarray(box), 2), [6, 7, 10, 11, 18, 19, 22, 23]);
  assert.deepEqual(selection(world, INT32.subarray({ ...box, order: 'fortran' })), [7, 8, 10, 11]);
});

test("a darray is one process's share of a distributed array", (world) => {
  const share = (layout) => selection(world, INT32.darray({ size: 4, ...layout }));
  const grid = { gsizes: [4, 4], psizes: [2, 2] };
  assert.deepEqual(share({ ...grid, rank: 1, distribs: ['block', 'block'] }), [2, 3, 6, 7]);
  assert.deepEqual(share({ ...grid, rank: 2, distribs: ['cyclic', 'block'] }), [4, 5, 12, 13]);
  assert.deepEqual(
    share({ rank: 1, gsizes: [11], psizes: [4], distribs: ['cyclic'], dargs: [2] }),
    [2, 3, 10],
  );
  assert.deepEqual(
    share({ rank: 3, gsizes: [4, 2], psizes: [4, 1], distribs: ['block', 'none'] }),
    [6, 7],
  );
});

test('size, bounds and true extent are those of the type map', () => {
  using indexed = DOUBLE.indexed([1, 2], [5, 1]);
  using resized = indexed.resized(-8, 100);
  assertHas(indexed, { size: 24, lb: 8, extent: 40, trueLb: 8, trueExtent: 40 });
  assertHas(resized, { size: 24, lb: -8, extent: 100, trueLb: 8, trueExtent: 40 });
});

test('a type outlives the type that it was built from', (world) => {
  const pair = INT32.contiguous(2);
  const pairs = pair.vector(2, 1, 2);
  pair.free();
  assert.deepEqual(selection(world, pairs), [0, 1, 4, 5]);
});

test('a constructor refuses arguments that describe no type', { ranks: 1 }, () => {
  const constructions = [
    () => INT32.contiguous(-1),
    () => INT32.vector(1, 1.5, 1),
    () => INT32.vector(2, 1, 2 ** 53),
    () => INT32.hvector(2 ** 30, 1, 2 ** 52),
    () => INT32.indexed([1, 1], [0]),
    () => INT32.subarray({ sizes: [4], subsizes: [3], starts: [2] }),
    () => INT32.subarray({ sizes: [4, 4], subsizes: [1], starts: [0] }),
    () =>
      INT32.subarray({ sizes: range(3, () => 2 ** 30), subsizes: [1, 1, 1], starts: [0, 0, 0] }),
    () => INT32.darray({ size: 3, rank: 0, gsizes: [4], psizes: [2], distribs: ['block'] }),
    () =>
      INT32.darray({ size: 2, rank: 0, gsizes: [4], psizes: [2], distribs: ['block'], dargs: [1] }),
    () => INT32.darray({ size: 2, rank: 0, gsizes: [4], psizes: [2], distribs: ['none'] }),
    () => Datatype.struct([1], [0, 8], [INT32]),
  ];
  for (const construct of constructions) {
    assert.throws(construct, { code: /^MPI_ERR_(ARG|COUNT|DIMS)$/ }, String(construct));
  }
});

test('packing any nest of types gives the bytes of its type map', { ranks: 1 }, (world) => {
  const MIDDLE = 20_000;
  const data = Uint8Array.from(range(2 * MIDDLE, (i) => (i * 31 + (i >> 8)) % 251));
  forAll(fc.tuple(recipes, fc.nat(3)), 400, ([recipe, count]) => {
    const { bytes, extent } = typeMap(recipe);
    if (bytes.length === 0) return;
    using type = build(recipe);
    const expected = range(count).flatMap((item) =>
      bytes.map((at) => data[MIDDLE + item * extent + at]),
    );
    const packed = new Uint8Array(expected.length);
    assert.equal(world.pack({ data, type, count, offset: MIDDLE }, packed, 0), packed.length);
    assertHolds(packed, expected);
  });
});

test('a record is laid out as a C struct', () => {
  using Padded = Datatype.record({ flag: BOOL, value: DOUBLE, tail: INT8 });
  using Tight = Datatype.record({ a: UINT8, b: UINT8, c: UINT8 });
  assertHas(Padded, { size: 10, extent: 24, lb: 0 });
  assertHas(Tight, { size: 3, extent: 3 });
});

test('records travel, nested ones too, and a subarray shares their memory', (world) => {
  const { next, previous } = ring(world);
  using Point = Datatype.record({ x: DOUBLE, y: DOUBLE });
  using Body = Datatype.record({ alive: BOOL, at: Point, id: INT32 });
  const body = (id: number) => ({ alive: true, at: { x: id + 0.5, y: 1 }, id });
  const received = Body.array(3);
  const status = world.sendrecv(
    Body.array([body(world.rank)]),
    next,
    received.subarray(1),
    previous,
  );
  assertHas(status, { count: 1 });
  assert.deepEqual(received.get(1), body(previous));
  assert.deepEqual(received.get(0), { alive: false, at: { x: 0, y: 0 }, id: 0 });
  assert.deepEqual([...world.allgather(Body.array([body(world.rank)]))], range(world.size, body));
});

test('a record array refuses a bad index or field, and stays as it was', () => {
  using Pair = Datatype.record({ a: INT32, b: INT32 });
  const pairs = Pair.array([{ a: 1, b: 2 }]);
  for (const index of [-1, 1, 0.5]) assert.throws(() => pairs.get(index), /index/);
  assert.throws(() => pairs.set(0, { a: 5 }), TypeError);
  assert.throws(() => pairs.set(0, { a: 5, b: '6' }), TypeError);
  assert.deepEqual([...pairs], [{ a: 1, b: 2 }]);
});

test('packed data can be sent and unpacked piece by piece', (world) => {
  const { next, previous } = ring(world);
  const packed = new Uint8Array(world.packSize(2, INT32) + world.packSize(1, DOUBLE));
  const count = world.pack(
    Float64Array.of(0.5),
    packed,
    world.pack(ints(world.rank, 7), packed, 0),
  );
  world.sendrecvReplace({ data: packed, type: PACKED, count }, next, previous);
  const [first, second] = [blank(2), new Float64Array(1)];
  assert.equal(world.unpack(packed, world.unpack(packed, 0, first), second), count);
  assert.deepEqual([...first, ...second], [previous, 7, 0.5]);
});

test('PACKED matches any type', (world) => {
  const { next, previous } = ring(world);
  const packed = { data: new Uint8Array(world.packSize(2, INT32)), type: PACKED };
  const received = blank(2);
  world.sendrecv(ints(3, 4), next, packed, previous);
  world.sendrecv(packed, next, received, previous);
  assertHolds(received, [3, 4]);
});

test('pack and unpack refuse to run past the packed bytes', (world) => {
  const [packed, data] = [new Uint8Array(9), ints(1, 2)];
  assert.throws(() => world.pack(data, packed, 2), { code: /BUFFER|TRUNCATE/ });
  assert.throws(() => world.unpack(packed, 2, data), { code: /BUFFER|TRUNCATE/ });
  assertFails('MPI_ERR_ARG', () => world.pack(data, packed, -1));
  assertHolds(packed, new Uint8Array(9));
  assertHolds(data, [1, 2]);
});

test('getValueIndex gives the predefined pair of two types, if there is one', () => {
  assert.equal(mpi.DOUBLE.getValueIndex(mpi.INT), mpi.DOUBLE_INT);
  assert.equal(mpi.INT32.getValueIndex(mpi.INT32), mpi.TWO_INT);
  assert.equal(mpi.INT64.getValueIndex(mpi.INT), mpi.LONG_INT);
  assert.equal(mpi.UINT32.getValueIndex(mpi.INT), null);
  assert.equal(mpi.DOUBLE.getValueIndex(mpi.INT64), null);
  using derived = mpi.DOUBLE.contiguous(1);
  assert.equal(derived.getValueIndex(mpi.INT), null);
});
