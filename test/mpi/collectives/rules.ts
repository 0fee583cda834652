import assert from 'node:assert/strict';
import { IN_PLACE, INT32, LAND, MAX, MAXLOC, partition, SUM, waitall } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { blank, ints, LARGE, ring, sum } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

test('collective traffic never matches a wildcard receive', (world) => {
  const wildcard = world.irecv(blank(4));
  world.bcast(ints(1), 0);
  world.allreduce(ints(1), SUM);
  world.alltoall(blank(world.size));
  assert.equal(wildcard.test(), null);
  world.barrier();
  world.send(ints(1), ring(world).next, 9);
  assertHas(wildcard.wait(), { tag: 9 });
});

test('no rank leaves a barrier before all have entered', { minRanks: 2 }, (world) => {
  if (world.rank === 0) {
    for (const source of range(world.size).slice(1)) world.recv(ints(), source);
    world.ibarrier().wait();
    return;
  }
  const barrier = world.ibarrier();
  for (let i = 0; i < 10; i++) assert.equal(barrier.test(), null);
  world.send(ints(), 0);
  barrier.wait();
});

test('barriers at different places in the code match', (world) => {
  const late = world.size - 1;
  const entered = new BigInt64Array(1);
  if (world.rank === late) {
    entered[0] = process.hrtime.bigint();
    world.barrier();
  } else {
    world.barrier();
  }
  const left = process.hrtime.bigint();
  assert.ok(left >= world.bcast(entered, late)[0]);
});

test('arguments that matter only at the root may hold anything elsewhere', (world) => {
  const { rank, size } = world;
  const atRoot = (buffer) => (rank === 0 ? buffer : { data: ints(), count: 99, counts: [-1] });
  const [all, total, part] = [blank(size), blank(1), blank(1)];
  const counts = range(size, () => 1);
  world.gather(ints(rank), atRoot(all), 0);
  world.gatherv(ints(rank), atRoot({ data: all, counts }), 0);
  world.scatter(atRoot(all), part, 0);
  world.scatterv(atRoot({ data: all, counts }), part, 0);
  world.reduce(part, atRoot(total), SUM, 0);
  assertHolds(part, [rank]);
  assertHolds(total, [rank === 0 ? sum(range(size)) : -1]);
});

test('a result that is left out is allocated like the input, and null off the root', (world) => {
  const { rank, size } = world;
  const root = size - 1;
  const atRoot = (result) => (rank === root ? result : null);
  const mine = Uint16Array.of(rank);
  const all = Uint16Array.from(range(size));
  assert.deepEqual(world.gather(mine, root), atRoot(all));
  assert.deepEqual(world.allgather(mine), all);
  assert.deepEqual(world.alltoall(all), new Uint16Array(size).fill(rank));
  assert.deepEqual(world.reduce(mine, MAX, root), atRoot(Uint16Array.of(root)));
  assert.deepEqual(world.allreduce(mine, MAX), Uint16Array.of(root));
  assert.deepEqual(world.scan(mine, MAX), mine);
  assert.deepEqual(world.exscan(mine, MAX), rank === 0 ? null : Uint16Array.of(rank - 1));
  assert.deepEqual(world.reduceScatterBlock(all, MAX), mine);
  assert.deepEqual(
    world.reduceScatter(
      all,
      range(size, () => 1),
      MAX,
    ),
    mine,
  );
  assert.ok(Buffer.isBuffer(world.allgather(Buffer.from('a'))));
});

test('a receive buffer that is given is returned', (world) => {
  const [one, all] = [blank(1), blank(world.size)];
  assert.equal(world.allreduce(ints(1), one, SUM), one);
  assert.equal(world.allreduce(IN_PLACE, one, SUM), one);
  assert.equal(world.allgather(one, all), all);
  assert.equal(world.scatter(all, one, 0), one);
  assert.equal(world.bcast(one, 0), one);
});

test('a scalar reduces to a scalar of its own kind', (world) => {
  const { rank, size } = world;
  assert.equal(world.allreduce(0.5, SUM), size / 2);
  assert.equal(world.allreduce(2n ** 55n + 1n, SUM), BigInt(size) * (2n ** 55n + 1n));
  assert.equal(world.allreduce(rank === 0, LAND), size === 1);
  assert.deepEqual(world.allreduce({ value: rank / 2, index: -rank - 1 }, MAXLOC), {
    value: (size - 1) / 2,
    index: -size,
  });
  assert.equal(world.reduce(1, SUM, 0), rank === 0 ? size : null);
  assert.equal(world.scan(1, SUM), rank + 1);
  assert.equal(world.exscan(1, SUM), rank === 0 ? null : rank);
});

test('a scalar that its type cannot hold is refused', (world) => {
  assert.throws(() => world.allreduce(2n ** 63n, SUM), /9223372036854775808n/);
  assert.throws(() => world.allreduce({ value: 1, index: 2 ** 31 }, MAXLOC), /index/);
  assert.throws(() => world.allreduce({ value: '1', index: 0 }, MAXLOC), TypeError);
});

test('the v forms exchange the counts when the receive buffer is left out', (world) => {
  const { rank, size } = world;
  const mine = new Int32Array(rank).fill(rank);
  const expected = {
    data: Int32Array.from(range(size).flatMap((source) => range(source, () => source))),
    counts: range(size),
    displs: range(size, (source) => sum(range(source))),
  };
  assert.deepEqual(world.gatherv(mine, 0), rank === 0 ? expected : null);
  assert.deepEqual(world.allgatherv(mine), expected);
  const toEach = { data: new Int32Array(rank * size).fill(rank), counts: range(size, () => rank) };
  assert.deepEqual(world.alltoallv(toEach), expected);
});

test('a receive buffer that is too short for all ranks is refused', (world) => {
  const { size } = world;
  const short = blank(2 * size - 1);
  const counts = range(size, () => 2);
  assertFails('MPI_ERR_COUNT', () => world.allgather(ints(1, 2), short), new RegExp(`${2 * size}`));
  assertFails('MPI_ERR_COUNT', () => world.alltoall(blank(2 * size), short));
  assertFails('MPI_ERR_COUNT', () => world.allreduce(blank(2 * size), short, SUM));
  assertFails('MPI_ERR_COUNT', () =>
    world.allgatherv(ints(1, 2), { data: blank(99), counts: [...counts, 2] }),
  );
  assert.throws(() => world.allgatherv(ints(1, 2), { data: short, counts }), {
    code: /BUFFER|COUNT/,
  });
  assert.ok(short.every((value) => value === -1));
});

test('the two sides of a collective may lay the same data out differently', (world) => {
  const { rank, size } = world;
  using column = INT32.vector(2, 1, size);
  using interleaved = column.resized(0, 4);
  const matrix = blank(2 * size);
  world.allgather(ints(rank, 10 + rank), { data: matrix, type: interleaved, count: size });
  assertHolds(matrix, [...range(size), ...range(size, (i) => 10 + i)]);
  assertHolds(world.scatter({ data: matrix, type: interleaved, count: size }, blank(2), 0), [
    rank,
    10 + rank,
  ]);
});

test('nonblocking collectives overlap, and complete in any order', (world) => {
  const totals = range(5, () => blank(LARGE / 16));
  const requests = totals.map((total, i) =>
    world.iallreduce(new Int32Array(total.length).fill(i), total, SUM),
  );
  waitall(world.rank % 2 === 0 ? requests : requests.toReversed());
  for (const [i, total] of totals.entries())
    assert.ok(total.every((value) => value === i * world.size));
});

test('a pending v form keeps its own copy of the counts', (world) => {
  const layout = {
    data: blank(world.size),
    counts: range(world.size, () => 1),
    displs: range(world.size),
  };
  using persistent = world.allgathervInit(ints(world.rank), layout);
  layout.counts.fill(1e6);
  layout.displs.fill(1e6);
  world.allgatherv(ints(), { data: ints(), counts: range(world.size, () => 0) });
  persistent.start().wait();
  assertHolds(layout.data, range(world.size));
});

test('a persistent collective uses the current contents at each start', (world) => {
  const [mine, total] = [blank(1), blank(1)];
  using persistent = world.allreduceInit(mine, total, SUM);
  using barrier = world.barrierInit();
  for (const round of range(3)) {
    mine[0] = round;
    waitall([persistent.start(), barrier.start()]);
    assertHolds(total, [round * world.size]);
  }
});

test('a nonblocking collective can be neither cancelled nor lost', (world) => {
  const total = blank(1);
  const request = world.iallreduce(ints(1), total, SUM);
  assertFails('MPI_ERR_REQUEST', () => request.cancel());
  request.wait();
  assertHolds(total, [world.size]);
});

test('partition gives the first parts one more', { ranks: 1 }, () => {
  assert.deepEqual(partition(7, 3), { counts: [3, 2, 2], displs: [0, 3, 5] });
  assert.deepEqual(partition(1, 3), { counts: [1, 0, 0], displs: [0, 1, 1] });
  assert.deepEqual(partition(2 ** 33, 2), { counts: [2 ** 32, 2 ** 32], displs: [0, 2 ** 32] });
  assertFails('MPI_ERR_ARG', () => partition(7, 0));
});
