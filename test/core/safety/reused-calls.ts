// A call in a loop finds its arrays staged already. Its faults must read as those of a first call.
import assert from 'node:assert/strict';
import { ANY_SOURCE, ANY_TAG, BAND, Op, PROC_NULL, reduceLocal, ROOT, SUM } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { blank, ints, ring, worn } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

/** Ready for the nonblocking calls too. */
function pinned<T extends ArrayBufferView>(comm, array: T): T {
  comm.isend(worn(comm, array), PROC_NULL).wait();
  return array;
}

test('ranks and tags are checked on a reused array', (world) => {
  const data = pinned(world, ints(1));
  const tooHigh = world.tagUpperBound + 1;
  for (const call of ['send', 'isend', 'recv', 'irecv']) {
    const named = new RegExp(`^${call} on rank`);
    for (const rank of [-1, world.size, 2 ** 32, 0.5, NaN, ROOT]) {
      assertFails('MPI_ERR_RANK', () => world[call](data, rank, 0), named);
    }
    for (const tag of [-1, tooHigh, 2 ** 32, 0.5]) {
      assertFails('MPI_ERR_TAG', () => world[call](data, 0, tag), named);
    }
    for (const wrong of ['0', 0n, null, { valueOf: () => 0 }]) {
      assert.throws(() => world[call](data, wrong, 0), TypeError);
      assert.throws(() => world[call](data, 0, wrong), TypeError);
    }
  }
  assertFails('MPI_ERR_RANK', () => world.send(data, ANY_SOURCE));
  assertFails('MPI_ERR_TAG', () => world.isend(data, 0, ANY_TAG));
  for (const root of [-1, world.size, 2 ** 32, PROC_NULL]) {
    assertFails('MPI_ERR_ROOT', () => world.bcast(data, root));
  }
});

test('a reused array meets wildcards, PROC_NULL and the highest tag', (world) => {
  const { next, previous } = ring(world);
  const [out, into] = [pinned(world, ints(world.rank)), pinned(world, blank(3))];
  for (const receive of [
    (...args) => world.recv(...args),
    (...args) => world.irecv(...args).wait(),
  ]) {
    const sending = world.isend(out, next, world.tagUpperBound);
    assertHas(receive(into), { source: previous, tag: world.tagUpperBound, count: 1, bytes: 4 });
    assertHas(receive(into, PROC_NULL), { source: PROC_NULL, tag: ANY_TAG, count: 0 });
    sending.wait();
    assertHolds(into, [previous, -1, -1]);
    world.barrier();
  }
});

test('a freed communicator is refused with a reused array', (world) => {
  const [data, other] = [pinned(world, ints(1)), worn(world, ints(1))];
  const freed = world.dup();
  freed.free();
  using heir = world.dup();
  for (const call of ['send', 'isend', 'recv', 'irecv', 'bcast']) {
    assertFails('MPI_ERR_COMM', () => freed[call](data, 0), /freed/);
  }
  assertFails('MPI_ERR_COMM', () => freed.barrier(), /freed/);
  assertFails('MPI_ERR_COMM', () => freed.allreduce(data, other, SUM), /freed/);
  assertHolds(heir.allreduce(data, other, SUM), [world.size]);
});

test('an op is checked against reused arrays', (world) => {
  const [mine, total] = [worn(world, Float64Array.of(1)), worn(world, new Float64Array(1))];
  assertFails('MPI_ERR_OP', () => world.allreduce(mine, total, BAND));
  assert.throws(() => world.allreduce(mine, total, { id: SUM.id, accepts: -1 }), TypeError);
  using op = Op.elementwise((a: number, b: number) => a + b + 1);
  for (let round = 0; round < 2; round++) {
    assertHolds(world.allreduce(mine, total, op), [2 * world.size - 1]);
  }
});

test(
  "the library's error on a reused array goes to its communicator's handler",
  { erroneous: true, minRanks: 2 },
  (world) => {
    using comm = world.dup();
    const seen: string[] = [];
    comm.setErrhandler((error) => void seen.push(error.code));
    const short = worn(world, blank(1));
    const sending = comm.isend(ints(1, 2), ring(comm).next);
    assertFails('MPI_ERR_TRUNCATE', () => comm.recv(short), /^recv on rank/);
    sending.wait();
    assert.deepEqual(seen, ['MPI_ERR_TRUNCATE']);
  },
);

test("a call on a reused array from a descriptor's getter is noticed", (world) => {
  const data = worn(world, ints(1));
  const treacherous = {
    get data() {
      world.send(data, PROC_NULL);
      return blank(1);
    },
  };
  assertFails('MPI_ERR_BUFFER', () => world.irecv(treacherous), /another MPI call/);
});

test('a call on a reused array from inside an op is refused', { erroneous: true }, (world) => {
  const data = worn(world, ints(1));
  let refusals = 0;
  using op = Op.create(() => {
    for (const call of [() => world.send(data, PROC_NULL), () => world.barrier()]) {
      assertFails('MPI_ERR_OTHER', call, /user op/);
      refusals++;
    }
  });
  reduceLocal(ints(1), ints(1), op);
  assert.equal(refusals, 2);
});

test('a receive into a reused array keeps objects moving', { ranks: 2 }, async (world) => {
  const data = worn(world, ints(world.rank));
  if (world.rank === 0) {
    // The sum takes several steps, and rank 1 sends only when it has it.
    const total = world.objects.iallreduce(1, (a, b) => a + b);
    world.recv(data, 1);
    assertHolds([await total, data[0]], [2, 1]);
  } else {
    await world.objects.iallreduce(1, (a, b) => a + b);
    world.send(data, 0);
  }
});

test('an array goes between v forms, descriptors and plain calls, each with its own count', (world) => {
  const { rank, size } = world;
  const all = worn(world, blank(size + 2));
  const counts = new Array(size).fill(1);
  for (let round = 0; round < 3; round++) {
    world.allgatherv(ints(rank), { data: all.fill(-1), counts });
    assertHolds(all, [...range(size), -1, -1]);
    assertHas(world.sendrecv(ints(...range(size + 2)), rank, all, rank), { count: size + 2 });
    world.allgatherv(ints(rank), { data: all.fill(-1), counts, offset: 2 });
    assertHolds(all, [-1, -1, ...range(size)]);
    world.sendrecv(ints(7), rank, { data: all, offset: 1, count: 1 }, rank);
    assertHolds(all, [-1, 7, ...range(size)]);
    worn(world, all);
  }
  const tooMany = { data: all, counts: counts.map(() => 4) };
  assertFails('MPI_ERR_COUNT', () => world.allgatherv(ints(1, 2, 3, 4), tooMany), /reach/);
});

test("a v form's getter that detaches the other, reused array is noticed", (world) => {
  const [mine, all] = [worn(world, ints(1)), blank(world.size)];
  const counts = new Array(world.size).fill(1);
  for (let round = 0; round < 3; round++) world.allgatherv(mine, { data: all, counts });
  const treacherous = {
    counts,
    get data() {
      structuredClone(mine.buffer, { transfer: [mine.buffer] });
      return all;
    },
  };
  assertFails('MPI_ERR_COUNT', () => world.allgatherv(mine, treacherous), /has 0 bytes/);
});

test("a getter's call is noticed though it fails while reading its own descriptor", (world) => {
  const throwing = {
    get data() {
      throw new Error('no data');
    },
  };
  const treacherous = {
    get data() {
      assert.throws(() => world.sendrecv(ints(9), PROC_NULL, throwing, PROC_NULL), /no data/);
      return blank(1);
    },
  };
  const exchange = () => world.sendrecv(ints(1), world.rank, treacherous, world.rank);
  assertFails('MPI_ERR_BUFFER', exchange, /another MPI call/);
});
