import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { format } from 'node:util';
import { PROC_NULL, ROOT, SUM } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';

/** Of a size that varies with both numbers, from a few bytes to an attachment. */
const item = (a: number, b = 0) => ({
  a,
  b,
  data: new Uint8Array(((a + b) % 3) ** 9 * 11).fill(a),
});
/** Neither commutative nor associative, so it shows the exact order. */
const bracket = (a: string, b: string) => `(${a} ${b})`;
const folded = (ranks: number[]) => ranks.map(String).reduce(bracket);
const roots = ({ size }) => [...new Set([0, size >> 1, size - 1])];

const forms = {
  blocking:
    (comm) =>
    async (name, ...args) =>
      comm.objects[name](...args),
  awaited:
    (comm) =>
    (name, ...args) =>
      comm.objects[`i${name}`](...args),
};

/** Ranks 0 and 1 against the rest. */
function splitInTwo(world) {
  const first = world.rank < 2;
  const local = world.split(first ? 0 : 1);
  const inter = local.intercommCreate(0, world, first ? 2 : 0);
  local.free();
  const remote = first ? range(world.size - 2, (i) => i + 2) : [0, 1];
  return { inter, first, remote };
}

for (const [form, callerOn] of Object.entries(forms)) {
  test(`${form} bcast, gather and scatter move objects from and to any root`, async (world) => {
    const [call, { rank, size }] = [callerOn(world), world];
    for (const root of roots(world)) {
      // What only the root gives is ignored elsewhere, even if it cannot be cloned.
      const atRoot = (value) => (rank === root ? value : () => {});
      for (const value of [undefined, item(0), item(2)]) {
        assert.deepEqual(await call('bcast', atRoot(value), root), value);
      }
      assert.deepEqual(
        await call('gather', item(rank), root),
        rank === root ? range(size, (r) => item(r)) : null,
      );
      assert.deepEqual(
        await call('scatter', atRoot(range(size, (r) => item(r))), root),
        item(rank),
      );
    }
  });

  test(`${form} allgather and alltoall go in rank order`, async (world) => {
    const [call, { rank, size }] = [callerOn(world), world];
    assert.deepEqual(
      await call('allgather', item(rank)),
      range(size, (r) => item(r)),
    );
    const received = await call(
      'alltoall',
      range(size, (to) => item(rank, to)),
    );
    assert.deepEqual(
      received,
      range(size, (from) => item(from, rank)),
    );
  });

  test(`${form} reductions fold from the left in rank order`, async (world) => {
    const [call, { rank, size }] = [callerOn(world), world];
    for (const root of roots(world)) {
      assert.equal(
        await call('reduce', `${rank}`, bracket, root),
        rank === root ? folded(range(size)) : null,
      );
    }
    assert.equal(await call('allreduce', `${rank}`, bracket), folded(range(size)));
    assert.equal(await call('scan', `${rank}`, bracket), folded(range(rank + 1)));
    assert.equal(await call('exscan', `${rank}`, bracket), rank ? folded(range(rank)) : null);
  });

  test(`${form} reductions may change their operands`, async (world) => {
    const mine = [world.rank];
    const append = (a, b) => (a.push(...b), a);
    assert.deepEqual(await callerOn(world)('scan', mine, append), range(world.rank + 1));
    assert.deepEqual(mine, [world.rank]);
  });

  test(`in ${form} collectives, a value that cannot be cloned leaves nobody waiting`, async (world) => {
    const [call, { rank, size }] = [callerOn(world), world];
    const culprit = size - 1;
    const bad = rank === culprit ? { f() {} } : {};
    const all = range(size);
    const cases = [
      [all, 'bcast', bad, culprit],
      [[0], 'gather', bad, 0],
      [all, 'scatter', range(size, (r) => (r === 0 ? bad : {})), culprit],
      [all, 'allgather', bad],
      [all, 'alltoall', range(size, () => bad)],
      [[0], 'reduce', bad, (a) => a, 0],
      [all, 'allreduce', bad, (a) => a],
      [all, 'scan', bad, (a) => a],
    ];
    for (const [told, name, ...args] of cases) {
      const outcome = call(name, ...args);
      const remote = new RegExp(`rank ${culprit} failed: .*\\.f is a function`);
      if (rank === culprit)
        await assert.rejects(outcome, { name: 'TypeError', message: /\.f is a function/ });
      else if (told.includes(rank))
        await assert.rejects(outcome, { code: 'MPI_ERR_OTHER', message: remote });
      else assert.equal(await outcome, null);
    }
    assert.deepEqual(await call('allgather', rank), all);
  });

  test(
    `in ${form} collectives, a wrong list or a throwing function leaves nobody waiting`,
    { minRanks: 2 },
    async (world) => {
      const [call, { rank, size }] = [callerOn(world), world];
      await assert.rejects(
        call('scatter', [1], 0),
        new RegExp(`holds 1, but there are ${size} ranks`),
      );
      await assert.rejects(
        call('alltoall', rank === 1 ? 'text' : range(size)),
        /values must be an array/,
      );
      await assert.rejects(
        call('allreduce', 1, rank === 1 ? SUM : Math.max),
        /combine must be a function/,
      );
      const boom = () => assert.fail('boom');
      await assert.rejects(call('allreduce', 1, boom), /boom/);
      await assert.rejects(call('scan', 1, boom), /boom/);
      await assert.rejects(
        call('allreduce', 1, () => boom),
        /is a function/,
      );
      await assert.rejects(call('bcast', 1, size), { code: 'MPI_ERR_ROOT' });
      assert.equal(await call('allreduce', rank, Math.max), size - 1);
    },
  );

  test(
    `${form} collectives on an intercommunicator give each group the other's objects`,
    { minRanks: 3 },
    async (world) => {
      const { inter, first, remote } = splitInTwo(world);
      const [call, { rank }] = [callerOn(inter), world];
      const root = first ? (rank === 1 ? ROOT : PROC_NULL) : 1;
      const theirs = remote.map((r) => item(r));
      assert.deepEqual(await call('bcast', item(rank + 1), root), first ? null : item(2));
      assert.deepEqual(await call('gather', item(rank), root), rank === 1 ? theirs : null);
      assert.deepEqual(await call('scatter', theirs, root), first ? null : item(rank));
      assert.equal(
        await call('reduce', `${rank}`, bracket, root),
        rank === 1 ? folded(remote) : null,
      );
      assert.deepEqual(await call('allgather', item(rank)), theirs);
      const received = await call(
        'alltoall',
        remote.map((to) => item(rank, to)),
      );
      assert.deepEqual(
        received,
        remote.map((from) => item(from, rank)),
      );
      assert.equal(await call('allreduce', `${rank}`, bracket), folded(remote));
      assertFails('MPI_ERR_COMM', () => inter.objects.scan(1, Math.max), /intercommunicator/);
      inter.free();
    },
  );
}

test('objects cross an intercommunicator by remote rank', { minRanks: 3 }, async (world) => {
  const { inter, remote } = splitInTwo(world);
  const sends = remote.map((_, to) => inter.objects.isend(world.rank, to));
  for (const { value, source } of await Promise.all(remote.map(() => inter.objects.irecv()))) {
    assert.equal(value, remote[source]);
  }
  await Promise.all(sends);
  inter.free();
});

test("a collective's messages never match a wildcard receive", async (world) => {
  const comm = world.dup();
  const inbox = new Int32Array(1);
  const [buffer, object] = [comm.irecv(inbox), comm.objects.irecv()];
  await comm.objects.ialltoall(range(comm.size, (r) => item(r)));
  assert.equal(
    comm.objects.allreduce(1, (a, b) => a + b),
    comm.size,
  );
  assert.equal(buffer.test(), null);
  comm.send(Int32Array.of(8), comm.rank);
  await comm.objects.isend('mine', comm.rank);
  assert.deepEqual([(await buffer).count, (await object).value], [1, 'mine']);
  comm.free();
});

test('pending collectives mix with later ones of every kind, however late a rank is', async (world) => {
  const { rank, size } = world;
  for (const late of roots(world)) {
    // A new communicator each time: its first object collective is the one that sets up.
    const comm = world.dup();
    if (rank === late) await sleep(10);
    const first = comm.objects.ibcast(item(2), 0);
    if (rank !== late) await sleep(5);
    const [sum, copy] = [new Int32Array(1), Int32Array.of(rank)];
    const buffers = [comm.iallreduce(Int32Array.of(1), sum, SUM), comm.ibcast(copy, size - 1)];
    const second = comm.objects.iallgather(item(rank));
    assert.equal(comm.allreduce(1, SUM), size);
    assert.equal(comm.objects.bcast(rank, size - 1), size - 1);
    assert.deepEqual(
      await second,
      range(size, (r) => item(r)),
    );
    assert.deepEqual(await first, item(2));
    await Promise.all(buffers);
    assertHolds([...sum, ...copy], [size, size - 1]);
    comm.free();
  }
});

test(
  'a pending collective advances while its rank sits in a blocking call',
  { minRanks: 2 },
  async (world) => {
    const pending = world.objects.iallreduce([world.rank], (a, b) => [...a, ...b]);
    if (world.rank === 0) world.recv(new Int8Array(1), 1);
    assert.deepEqual(await pending, range(world.size));
    if (world.rank === 1) world.send(new Int8Array(1), 0);
  },
);

test('a pending collective finishes when its rank enters a blocking one', async (world) => {
  const pending = world.objects.ibcast(item(2), 0);
  if (world.rank > 0) await pending;
  world.barrier();
  assert.deepEqual(await pending, item(2));
});

test('an awaited collective copies its value when it is called', async (world) => {
  const value = { field: new Float64Array(1000).fill(1) };
  const pending = [
    world.objects.iallgather(0),
    world.objects.ibcast(value, 0),
    world.objects.iallgather(value),
  ];
  value.field.fill(2);
  const [, one, all] = await Promise.all(pending);
  for (const { field } of [one, ...all])
    assertHolds(
      field,
      range(1000, () => 1),
    );
});

test('a pending collective finishes after its communicator is freed', async (world) => {
  const comm = world.dup();
  const pending = comm.objects.iallgather(comm.rank);
  comm.free();
  assert.deepEqual(await pending, range(world.size));
});

test('freeing a communicator frees what its object collectives used', { ranks: 1 }, (world) => {
  // More than the 2,048 that MPICH can hold.
  for (let i = 0; i < 2100; i++) {
    const comm = world.dup();
    assert.equal(comm.objects.bcast(i, 0), i);
    comm.free();
  }
});

for (const [form, callerOn] of Object.entries(forms)) {
  test(`${form} neighborhood collectives go by the sides of a grid`, async (world) => {
    const grid = world.cartCreate([world.size, 1], { periods: [false, false] });
    const [call, { rank, size }] = [callerOn(grid), grid];
    const neighbors = [rank - 1, rank + 1, -1, -1].map((r) => (r >= 0 && r < size ? r : null));
    assert.deepEqual(
      await call('neighborAllgather', item(rank)),
      neighbors.map((r) => (r === null ? null : item(r))),
    );
    assert.deepEqual(
      await call(
        'neighborAlltoall',
        range(4, (side) => item(rank, side)),
      ),
      neighbors.map((r, side) => (r === null ? null : item(r, side ^ 1))),
    );
    grid.free();
  });

  test(`${form} neighborhood collectives follow a graph's directed edges`, async (world) => {
    const { rank, size } = world;
    const [lower, higher] = [range(rank), range(size - rank - 1, (i) => rank + 1 + i)];
    const graph = world.distGraphCreateAdjacent(lower, higher);
    const call = callerOn(graph);
    assert.deepEqual(
      await call('neighborAllgather', item(rank)),
      lower.map((r) => item(r)),
    );
    assert.deepEqual(
      await call(
        'neighborAlltoall',
        higher.map((r) => item(rank, r)),
      ),
      lower.map((r) => item(r, rank)),
    );
    const failing = call('neighborAlltoall', rank === 0 ? range(size) : higher);
    await assert.rejects(failing, { message: /values holds \d+, but there are \d+ neighbors/ });
    graph.free();
    await assert.rejects(callerOn(world)('neighborAllgather', 1), { code: 'MPI_ERR_TOPOLOGY' });
  });
}

test("print gives rank 0 every rank's line, in rank order, as console.log shows it", (world) => {
  const [{ log }, { rank, size }, printed] = [console, world, []];
  console.log = (...values) => printed.push(format(...values));
  try {
    world.print('rank %d: 100%%', rank, { é: [rank] });
    world.print();
  } finally {
    console.log = log;
  }
  const lines = range(size, (r) => `rank ${r}: 100% { 'é': [ ${r} ] }`);
  assert.deepEqual(printed, rank === 0 ? [lines.join('\n'), '\n'.repeat(size - 1)] : []);
});
