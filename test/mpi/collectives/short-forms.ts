import assert from 'node:assert/strict';
import { Datatype, DOUBLE, DOUBLE_INT, INT32, INT64, partition, SUM } from 'node-mpi';
import { ARRAY_KINDS, arrayOf } from '../../support/arrays.js';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { ints } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

const SCALARS = [
  (rank) => rank + 0.5,
  (rank) => 2n ** 60n + BigInt(rank),
  (rank) => rank % 2 === 0,
  (rank) => ({ value: rank / 4, index: -1 - rank }),
];

test('bcast, gather and allgather take each kind of scalar', (world) => {
  const { rank, size } = world;
  const root = size - 1;
  for (const of of SCALARS) {
    assert.deepEqual(world.bcast(of(rank), root), of(root));
    assert.deepEqual([...world.allgather(of(rank))], range(size, of));
    const gathered = world.gather(of(rank), root);
    assert.deepEqual(gathered && [...gathered], rank === root ? range(size, of) : null);
  }
  assert.deepEqual(world.allgather(1), new Float64Array(size).fill(1));
  assert.deepEqual(world.allgather(1n), new BigInt64Array(size).fill(1n));
});

test('a descriptor that also has a value and an index is still a buffer', (world) => {
  const described = { data: ints(world.rank), value: 9, index: 9 };
  assert.deepEqual(world.allgather(described), ints(...range(world.size)));
  assert.equal(world.bcast(described, 0), described);
  assertHolds(described.data, [0]);
});

test('bcast in the wrong shape shows the right one', { erroneous: true }, (world) => {
  const shape = { name: 'TypeError', message: /4 arguments are too many.*bcast\(buffer, root\)/ };
  assert.throws(() => world.bcast(ints(1), 0, INT32, 0), shape);
  if (world.rank > 0) assert.throws(() => world.bcast(null, 0), /for a number, any number/);
});

test("the scatters allocate the root's kind of array", (world) => {
  const { rank, size } = world;
  const root = size - 1;
  const makers = ARRAY_KINDS.map((Kind) => (values) => arrayOf(Kind, values));
  makers.push(Buffer.from, (values) => Uint8Array.from(values).buffer);
  for (const make of makers) {
    const whole = (length) => (rank === root ? make(range(length)) : null);
    assert.deepEqual(world.scatter(whole(2 * size), root), make([2 * rank, 2 * rank + 1]));
    for (const length of [0, size - 1, 3 * size + 1]) {
      const { start, end } = partition(length, size, rank);
      assert.deepEqual(world.scatterv(whole(length), root), make(range(length).slice(start, end)));
    }
  }
});

test('the scatters that allocate take counts, parts, columns and views', (world) => {
  const { rank, size } = world;
  const atRoot = (buffer) => (rank === 0 ? buffer : null);
  const data = Float64Array.from(range(3 * size));
  const counts = range(size, (peer) => peer % 3);
  const displs = range(size, (peer) => 2 * (size - 1 - peer));
  const own = data.slice(displs[rank], displs[rank] + counts[rank]);
  assert.deepEqual(world.scatterv(atRoot({ data, counts, displs }), 0), own);
  assertHolds(world.scatterv(atRoot({ data, offset: size, count: size }), 0), [size + rank]);
  assertHolds(world.scatterv(atRoot(data.subarray(2 * size)), 0), [2 * size + rank]);

  using strided = DOUBLE.vector(3, 1, size);
  using type = strided.resized(0, 8);
  const transposed = { data, shape: [size, 3], stride: [1, size] };
  for (const columns of [{ data, type, count: size }, transposed]) {
    for (const call of ['scatter', 'scatterv']) {
      assertHolds(world[call](atRoot(columns), 0), [rank, size + rank, 2 * size + rank]);
    }
  }
});

test('records are scattered to ranks that were told nothing of them', (world) => {
  const { rank, size } = world;
  using Particle = Datatype.record({ id: INT32, mass: DOUBLE, cell: INT64 });
  const { start, end } = partition(size + 1, size, rank);
  for (const [type, item] of [
    [Particle, (id) => ({ id, mass: id / 2, cell: BigInt(id) })],
    [DOUBLE_INT, (index) => ({ value: index / 2, index })],
  ]) {
    const all = range(size + 1, item);
    const part = world.scatterv(rank === 0 ? type.array(all) : null, 0);
    assert.deepEqual([...part], all.slice(start, end));
  }
});

test("a scatter whose root's buffer is refused throws on every rank", { minRanks: 2 }, (world) => {
  const isRoot = world.rank === 0;
  using mixed = Datatype.struct([1, 1], [0, 8], [DOUBLE, INT64]);
  for (const [code, send] of [
    ['MPI_ERR_COUNT', new Int32Array(world.size + 1)],
    ['MPI_ERR_TYPE', { data: new Uint8Array(16 * world.size), type: mixed }],
  ]) {
    assertFails(isRoot ? code : 'MPI_ERR_BUFFER', () => world.scatter(isRoot ? send : null, 0));
  }
  assert.throws(() => world.scatterv(null, 0), { name: isRoot ? 'TypeError' : 'MpiError' });
});

test('counts and displs may be a BigInt64Array', (world) => {
  const { rank, size } = world;
  const counts = new BigInt64Array(size).fill(1n);
  const displs = BigInt64Array.from(range(size).reverse(), BigInt);
  const data = new Int32Array(size);
  world.allgatherv(ints(rank), { data, counts, displs });
  assertHolds(data, range(size).reverse());
  assertHolds(world.scatterv({ data, counts }, 0), [size - 1 - rank]);
  assertHolds(
    world.alltoallv({ data, counts, displs }).data,
    range(size, () => rank),
  );
  assertHolds(world.reduceScatter(data, counts, SUM), [size * (size - 1 - rank)]);
  assertFails('MPI_ERR_COUNT', () =>
    world.alltoallv({ data, counts: counts.map(() => 2n ** 60n) }),
  );
});

test('partition gives one block alone', { ranks: 1 }, () => {
  assert.deepEqual(partition(10, 4, 1), { start: 3, end: 6, count: 3 });
  assert.deepEqual(partition(10, 4, 3), { start: 8, end: 10, count: 2 });
  assert.deepEqual(partition(2, 4, 3), { start: 2, end: 2, count: 0 });
  assert.equal(partition(Number.MAX_SAFE_INTEGER, 7, 6).end, Number.MAX_SAFE_INTEGER);
  assertFails('MPI_ERR_ARG', () => partition(10, 4, 4), /index/);
});
