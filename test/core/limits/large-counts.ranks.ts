// More than 2^31 elements, on two ranks. Needs about 12 GB of memory.
import assert from 'node:assert/strict';
import { BXOR, IN_PLACE, INT16, library, MIN, MpiError, Op, UINT8 } from 'node-mpi';
import type { Intracomm } from 'node-mpi';
import { assertFails, assertHas } from '../../support/assertions.js';
import { collective } from '../../support/forms.js';
import { test } from '../../support/ranks.js';

const HUGE = 2 ** 31 + 10;
const HALF = HUGE / 2;
const MEGABYTE = 2 ** 20;

function testHuge(name: string, body: (world: Intracomm) => void): void {
  test(name, { timeout: 600_000 }, (world) => {
    globalThis.gc();
    body(world);
  });
}

/** A period that divides no power of two, so that bytes at a wrapped position don't match. */
function patterned(length: number, seed: number): Buffer {
  const period = Uint8Array.from({ length: 251 }, (_, i) => (i + seed) % 251);
  const data = Buffer.alloc(length);
  data.set(period.subarray(0, length));
  for (let done = period.length; done < length; done *= 2) data.copyWithin(done, 0, done);
  return data;
}

function assertPatterned(data: Uint8Array, seed: number): void {
  const piece = patterned(251 * 4096, seed);
  for (let at = 0; at < data.length; at += piece.length) {
    const part = data.subarray(at, at + piece.length);
    assert.ok(piece.subarray(0, part.length).equals(part), `wrong bytes after ${at}`);
  }
}

testHuge('a 2.5 GiB message takes no memory beyond its array', (world) => {
  const length = 2.5 * 2 ** 30;
  const data = patterned(length, world.rank);
  const before = process.resourceUsage().maxRSS * 1024;
  if (world.rank === 0) world.send(data, 1);
  else assertHas(world.recv(data, 0), { count: length, bytes: length });
  const growth = process.resourceUsage().maxRSS * 1024 - before;
  console.log(`rank ${world.rank}: peak memory grew by ${(growth / MEGABYTE).toFixed(1)} MB`);
  assert.ok(growth < 32 * MEGABYTE, `peak memory grew by ${growth} bytes`);
  assertPatterned(data, 0);
});

testHuge('probes and statuses count past 2^31', (world) => {
  const data = patterned(HUGE + 2, world.rank);
  if (world.rank === 0) {
    using persistent = world.sendInit({ data, count: HUGE }, 1);
    persistent.start().wait();
    return;
  }
  const probed = world.probe(0);
  assert.deepEqual(
    [probed.getCount(UINT8), probed.getCount(INT16), probed.getElements(UINT8)],
    [HUGE, HALF, HUGE],
  );
  assertHas(world.irecv(data, 0).wait(), { count: HUGE });
  assertPatterned(data.subarray(0, HUGE), 0);
});

testHuge('a contiguous type can be longer than 2^31, and be packed', (world) => {
  using type = UINT8.contiguous(HUGE);
  assertHas(type, { size: HUGE, extent: HUGE });
  assert.equal(world.packSize(HUGE, UINT8), HUGE);
  const data = patterned(HUGE, world.rank);
  if (world.rank === 0) {
    world.send({ data, type }, 1);
    return;
  }
  assertHas(world.recv({ data, type }, 0), { count: 1 });
  const packed = new Uint8Array(HUGE);
  assert.equal(world.pack(data, packed, 0), HUGE);
  assertPatterned(packed, 0);
});

testHuge('sendrecvReplace swaps more than 2^31 elements', (world) => {
  const other = 1 - world.rank;
  const data = patterned(HUGE, world.rank);
  assertHas(world.sendrecvReplace(data, other, other), { count: HUGE });
  assertPatterned(data, other);
});

for (const form of ['blocking', 'nonblocking'] as const) {
  testHuge(`${form} bcast moves more than 2^31 elements`, (world) => {
    const data = patterned(HUGE, world.rank);
    const { vendor, version } = library();
    if (form === 'nonblocking' && vendor === 'mpich' && version.startsWith('4.0')) {
      assertFails('MPI_ERR_UNSUPPORTED_OPERATION', () => world.ibcast(data, 0), /blocking bcast/);
      return;
    }
    collective(world, 'bcast', form, data, 0);
    assertPatterned(data, 0);
  });

  testHuge(`${form} allgather fills more than 2^31 elements`, (world) => {
    const all = new Uint8Array(HUGE);
    collective(world, 'allgather', form, patterned(HALF, world.rank), all);
    for (const rank of [0, 1]) assertPatterned(all.subarray(rank * HALF, (rank + 1) * HALF), rank);
  });

  testHuge(`${form} allreduce combines more than 2^31 elements`, (world) => {
    const data = world.rank === 0 ? new Uint8Array(HUGE) : patterned(HUGE, 7);
    collective(world, 'allreduce', form, IN_PLACE, data, BXOR);
    assertPatterned(data, 7);
  });
}

testHuge('gather, scatter and alltoall place blocks past 2^31', (world) => {
  const { rank } = world;
  const all = rank === 0 ? new Uint8Array(HUGE) : null;
  const mine = patterned(HALF, rank);
  world.gather(mine, all, 0);
  world.scatter(all, mine.fill(0), 0);
  assertPatterned(mine, rank);
  const blocks = all ?? new Uint8Array(HUGE);
  world.alltoall(IN_PLACE, blocks);
  if (rank === 1) assertPatterned(blocks.subarray(0, HALF), 1);
});

testHuge('a mended op and a user op reduce more than 2^31 elements', (world) => {
  using smaller = Op.create(
    (input: Uint8Array, inout: Uint8Array) => {
      if (input[0] !== 255) inout.set(input);
    },
    { commutative: true },
  );
  const data = world.rank === 0 ? new Uint8Array(HUGE) : patterned(HUGE, 7);
  for (const op of [MIN, smaller]) {
    if (world.rank === 1) world.reduce(data, null, op, 0);
    else assertPatterned(world.reduce(IN_PLACE, data.fill(255), op, 0), 7);
  }
});

testHuge('reduceScatterBlock takes more than 2^31 elements in all', (world) => {
  const data = world.rank === 0 ? new Uint8Array(HUGE) : patterned(HUGE, 0);
  assertPatterned(world.reduceScatterBlock(data, BXOR), world.rank * HALF);
});

testHuge('displacements past 2^31 place blocks exactly, or are refused', (world) => {
  const { rank } = world;
  const data = new Uint8Array(HUGE + 8);
  const check = (displs: number[], run: () => void): void => {
    for (const at of displs) data.fill(0, at, at + 2);
    run();
    assert.deepEqual(
      displs.map((at) => data[at + 1]),
      [1, 2],
    );
  };
  const mine = new Uint8Array(2).fill(rank + 1);
  const counts = [2, 2];
  const [even, odd] = [
    [0, HUGE],
    [0, HUGE + 1],
  ];
  const types = [UINT8, UINT8];
  check(even, () => world.allgatherv(mine, { data, counts, displs: even }));
  check(odd, () =>
    world.alltoallw(
      { data: mine, counts, displs: [0, 0], types },
      { data, counts, displs: odd, types },
    ),
  );
  try {
    check(odd, () => world.allgatherv(mine, { data, counts, displs: odd }));
  } catch (error) {
    if (!(error instanceof MpiError)) throw error;
    assert.equal(error.code, 'MPI_ERR_UNSUPPORTED_OPERATION');
  }
});

testHuge('running totals of exchanged counts pass 2^31', (world) => {
  const lengths = [HUGE, 6];
  const gathered = world.gatherv(patterned(lengths[world.rank], world.rank), 1);
  if (gathered === null) return;
  assertHas(gathered, { counts: lengths, displs: [0, HUGE] });
  assertPatterned(gathered.data.subarray(0, HUGE), 0);
  assertPatterned(gathered.data.subarray(HUGE), 1);
});
