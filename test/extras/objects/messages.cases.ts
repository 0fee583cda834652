import assert from 'node:assert/strict';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { ANY_SOURCE, ANY_TAG, commSelf, PROC_NULL, SUM } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';
import { assertSameGraph } from './same-graph.js';
import { sampleValues } from './values.js';

const values = async (receives) => (await Promise.all(receives)).map(({ value }) => value);
/** Too large to be sent before its receive has started. */
const large = (fill: number) => new Float64Array(200_000).fill(fill);

test('what arrives equals structuredClone of what was sent', { maxRanks: 2 }, async (world) => {
  const { next, previous } = ring(world);
  const [mine, theirs] = [sampleValues(world.rank, 300), sampleValues(previous, 300)];
  // Errors made by another process have other stacks, so each value makes a round trip.
  for (const [i, value] of mine.entries()) {
    const there = world.objects.sendrecv(value, next, previous, { sendTag: i });
    assert.deepEqual([there.source, there.tag], [previous, i]);
    assert.equal(typeof there.value, typeof theirs[i]);
    const sent = world.objects.isend(there.value, previous);
    assertSameGraph((await world.objects.irecv(next, 0)).value, structuredClone(value));
    await sent;
  }
});

test('send and recv carry objects of every size, with source and tag', { minRanks: 2 }, (world) => {
  const lengths = [0, 900, 1100, 4095, 4096, 70_000, 3_000_000];
  for (const length of lengths) {
    const value = { text: 'é'.repeat(length), bytes: new Uint8Array(length).fill(7) };
    if (world.rank === 1) world.objects.send(value, 0, 3);
    if (world.rank === 0) assert.deepEqual(world.objects.recv(), { value, source: 1, tag: 3 });
  }
});

test('an object is one message, copied when isend is called', async () => {
  const self = commSelf();
  const value = { small: [1], field: large(1) };
  const sent = self.objects.isend(value, 0);
  value.small.push(2);
  value.field.fill(2);
  assert.ok(self.probe().bytes < value.field.byteLength + 100);
  assert.deepEqual(self.objects.recv().value, { small: [1], field: large(1) });
  assert.equal(self.iprobe(), null);
  await sent;
});

test('PROC_NULL takes anything and gives null', async (world) => {
  world.objects.send({}, PROC_NULL);
  await world.objects.isend({}, PROC_NULL);
  const nothing = { value: null, source: PROC_NULL, tag: ANY_TAG };
  assert.deepEqual(world.objects.recv(PROC_NULL), nothing);
  assert.deepEqual(await world.objects.irecv(PROC_NULL, 3), nothing);
  for await (const message of world.objects.messages({ source: PROC_NULL })) assert.fail(message);
});

test('wildcard receives pending together get whole objects, in order', async (world) => {
  const each = 6;
  const receives = range(world.rank === 0 ? each * world.size : 0, () => world.objects.irecv());
  const payload = (rank, i) => ({ i, field: i % 2 ? large(rank) : null });
  await Promise.all(range(each, (i) => world.objects.isend(payload(world.rank, i), 0)));
  const counts = range(world.size, () => 0);
  for (const { value, source } of await Promise.all(receives)) {
    assert.deepEqual(value, payload(source, counts[source]++));
  }
});

for (const blocked of [false, true]) {
  const where = blocked ? ', behind a message that none of them takes' : '';
  test(`receives are served as MPI would serve them${where}`, async () => {
    const self = commSelf();
    let state = 1;
    const random = (n: number) => (state = (state * 48271) % 2147483647) % n;
    const unwanted = blocked ? self.isend(new Int32Array(1), 0, 99) : null;
    for (let round = 0; round < 100; round++) {
      const tags = range(8, () => random(3));
      const wanted = tags.map((tag) => (!blocked && random(3) === 0 ? ANY_TAG : tag));
      const patterns = wanted.map((tag) => [random(2) ? 0 : ANY_SOURCE, tag]);
      const order = range(8).sort(() => random(3) - 1);
      // The standard's rule: each message goes to the earliest receive that is free and matches.
      const expected = range(8, () => -1);
      const left = order.filter((i) => {
        const owner = wanted.findIndex(
          (tag, k) => expected[k] < 0 && [ANY_TAG, tags[i]].includes(tag),
        );
        if (owner >= 0) expected[owner] = i;
        return owner < 0;
      });

      const controller = new AbortController();
      const options = { signal: controller.signal };
      const receives = patterns.map(([source, tag]) => self.objects.irecv(source, tag, options));
      const sends = order.map((i) => self.objects.isend(i, 0, tags[i]));
      const got = receives.map((receive) => receive.then(({ value }) => value).catch(() => -1));
      await Promise.all(got.filter((_, i) => expected[i] >= 0));
      controller.abort();
      assertHolds(await Promise.all(got), expected);
      for (const i of left) self.objects.recv(0, tags[i]);
      await Promise.all(sends);
    }
    if (unwanted) await Promise.all([self.irecv(new Int32Array(1), 0, 99), unwanted]);
  });
}

test('a blocking receive waits its turn behind pending ones', async () => {
  const { objects } = commSelf();
  const earlier = [objects.irecv(0, 1), objects.irecv()];
  const sends = ['a', 'b', 'c'].map((letter) => objects.isend(letter, 0, 1));
  assert.equal(objects.recv(0, 1).value, 'c');
  assert.deepEqual(await values(earlier), ['a', 'b']);
  await Promise.all(sends);
});

const blockingCalls = {
  recv: (world) =>
    world.rank ? world.send(new Int8Array(1), 0, 1) : world.recv(new Int8Array(1), 1, 1),
  wait: (world) => world.ibarrier().wait(),
  'a loop of tests': (world) => {
    for (const request = world.ibarrier(); !request.test(););
  },
  split: (world) => world.split(0).free(),
  barrier: (world) => world.barrier(),
  allreduce: (world) => world.allreduce(1, SUM),
  'objects.recv': (world) => (world.rank ? world.objects.send(1, 0, 1) : world.objects.recv(1, 1)),
  'objects.send': (world) =>
    world.rank ? world.objects.recv(0, 1) : world.objects.send(large(0), 1, 1),
  'objects.allgather': (world) => world.objects.allgather(1),
};
for (const [name, block] of Object.entries(blockingCalls)) {
  test(
    `a pending receive is served while its rank sits in ${name}`,
    { ranks: 2 },
    async (world) => {
      const pending = world.rank === 0 ? world.objects.irecv(1, 0) : null;
      if (world.rank === 1) world.objects.send(large(4), 0, 0);
      block(world);
      if (pending) assert.deepEqual((await pending).value, large(4));
    },
  );
}

test('receives that a collective has handed to MPI keep their order and their signal', async (world) => {
  const comm = world.dup();
  const { objects, rank } = comm;
  const controller = new AbortController();
  const aborted = objects.irecv(rank, 0, { signal: controller.signal });
  // More than can be handed over.
  const receives = range(1100, () => objects.irecv(rank));
  const orphan = objects.irecv(rank, 1);
  comm.barrier();
  controller.abort();
  await assert.rejects(aborted, { name: 'AbortError' });
  const sent = range(1101, (i) => (i % 500 ? i : large(i)));
  const sends = sent.map((value) => objects.isend(value, rank));
  const last = objects.recv().value;
  assert.deepEqual([...(await values(receives)), last], sent);
  await Promise.all(sends);
  comm.barrier();
  comm.free();
  await assert.rejects(orphan, { code: 'MPI_ERR_COMM' });
});

test('10,000 pending receives with as many tags are all served', { maxRanks: 2 }, async (world) => {
  const { next, previous } = ring(world);
  const receives = range(10_000, (tag) => world.objects.irecv(previous, tag));
  const tags = range(10_000).reverse();
  await Promise.all(tags.map((tag) => world.objects.isend({ tag }, next, tag)));
  assert.deepEqual(
    await values(receives),
    range(10_000, (tag) => ({ tag })),
  );
});

test('an aborted receive takes no message', async () => {
  const { objects } = commSelf();
  const controller = new AbortController();
  const aborted = objects.irecv(0, 0, { signal: controller.signal });
  const next = objects.irecv(0, 0);
  await sleep(5);
  controller.abort();
  await assert.rejects(aborted, { name: 'AbortError' });
  await assert.rejects(objects.irecv(0, 0, { signal: controller.signal }), { name: 'AbortError' });
  await objects.isend('kept', 0);
  assert.equal((await next).value, 'kept');
});

test('an abort after the match still delivers the object', async () => {
  const { objects } = commSelf();
  const controller = new AbortController();
  const receive = objects.irecv(0, 0, { signal: controller.signal });
  const sends = [large(2), 'next'].map((value) => objects.isend(value, 0));
  assert.equal(objects.recv().value, 'next');
  controller.abort();
  assert.deepEqual((await receive).value, large(2));
  await Promise.all(sends);
});

test('messages yields in order, and takes nothing after a break or an abort', async () => {
  const { objects } = commSelf();
  const sends = range(5, (i) => objects.isend(i, 0, 6));
  const seen = [];
  for await (const { value, tag } of objects.messages({ tag: 6 })) {
    await nextTurn();
    if (seen.push([value, tag]) === 2) break;
  }
  const controller = new AbortController();
  await assert.rejects(
    async () => {
      for await (const { value, tag } of objects.messages({
        source: 0,
        signal: controller.signal,
      })) {
        if (seen.push([value, tag]) === 4) controller.abort();
      }
    },
    { name: 'AbortError' },
  );
  assert.deepEqual(
    seen,
    range(4, (i) => [i, 6]),
  );
  assert.equal(objects.recv().value, 4);
  await Promise.all(sends);
});

test('a value that cannot be cloned is refused, and nothing is sent', (world) => {
  const message = `objects.send on rank ${world.rank}: value.jobs[0].run is a function, and cannot be cloned.`;
  const value = { jobs: [{ run() {} }] };
  assert.throws(() => world.objects.send(value, 0), { name: 'TypeError', message });
  assert.throws(() => world.objects.isend(value, 0), TypeError);
});

test('bytes that are not an object give an error, and the next object arrives', async () => {
  const self = commSelf();
  const sends = [new Uint8Array(0), Buffer.from('plain text'), new Uint8Array(100_000)].map(
    (bytes) => self.isend(bytes, 0, 2),
  );
  sends.push(self.objects.isend('fine', 0, 2));
  assertFails(
    'MPI_ERR_TYPE',
    () => self.objects.recv(),
    /0 bytes from rank 0 with tag 2 are not an object/,
  );
  await assert.rejects(self.objects.irecv(), { code: 'MPI_ERR_TYPE', message: /^objects.irecv/ });
  await assert.rejects(self.objects.irecv(), { code: 'MPI_ERR_TYPE', message: /100000 bytes/ });
  assert.equal(self.objects.recv().value, 'fine');
  await Promise.all(sends);
});

test('a bad rank, tag or signal is refused in the name of the call', async (world) => {
  const { objects, size } = world;
  assertFails('MPI_ERR_RANK', () => objects.send(1, size), /^objects.send on rank/);
  assertFails('MPI_ERR_TAG', () => objects.isend(1, 0, -1), /^objects.isend on rank/);
  assertFails('MPI_ERR_RANK', () => objects.recv(-1), /^objects.recv on rank/);
  assertFails('MPI_ERR_RANK', () => objects.sendrecv(1, 0, size), /^objects.sendrecv on rank/);
  await assert.rejects(objects.irecv(size), { code: 'MPI_ERR_RANK' });
  await assert.rejects(objects.irecv(0, '1'), TypeError);
  await assert.rejects(objects.irecv(0, 0, { signal: {} }), /must be an AbortSignal/);
  await assert.rejects(objects.messages({ tag: -5 }).next(), { code: 'MPI_ERR_TAG' });
});

test('freeing a communicator rejects its pending receives', { erroneous: true }, async (world) => {
  const comm = world.dup();
  const pending = comm.objects.irecv();
  const { objects } = comm;
  comm.free();
  await assert.rejects(pending, { code: 'MPI_ERR_COMM' });
  assertFails('MPI_ERR_COMM', () => objects.send(1, 0));
  assertFails('MPI_ERR_COMM', () => objects.allgather(1));
});

test('issend is complete only once a receive has matched it', async () => {
  const { objects } = commSelf();
  for (const value of ['small', large(3)]) {
    const sent = objects.issend(value, 0);
    await sleep(2);
    assert.equal(sent.test(), null);
    assert.deepEqual(objects.recv().value, value);
    await sent;
  }
});

test('ssend returns only once a receive has matched it', { ranks: 2 }, async (world) => {
  if (world.rank === 1) {
    world.objects.ssend('first', 0, 1);
    world.objects.send('second', 0, 2);
    world.objects.ssend(large(3), 0, 3);
    return world.barrier();
  }
  world.probe(1, 1);
  await sleep(20);
  assert.equal(world.iprobe(1, 2), null);
  assert.deepEqual([world.objects.recv().value, world.objects.recv().value], ['first', 'second']);
  const pending = world.objects.irecv();
  world.barrier();
  assert.deepEqual((await pending).value, large(3));
});

test("trimViews sends only a view's own bytes, in every call", async (world) => {
  const { objects, rank, size } = world;
  const [row, trim] = [large(5).subarray(10, 13), { trimViews: true }];
  const rows = range(size, () => row);
  const receives = range(4, () => objects.irecv(rank));
  await Promise.all(
    ['send', 'ssend', 'isend', 'issend'].map((f) => objects[f](row, rank, 0, trim)),
  );
  const copies = [
    ...(await values(receives)),
    objects.sendrecv(row, rank, rank, trim).value,
    objects.bcast(row, 0, trim),
    await objects.iscatter(rows, 0, trim),
    objects.scan(row, (a) => a, trim),
    objects.allreduce(row, () => row, trim),
    ...objects.alltoall(rows, trim),
    ...(objects.gather(row, 0, trim) ?? []),
  ];
  for (const copy of copies) assertHolds(new Float64Array(copy.buffer), [5, 5, 5]);
  assert.equal(objects.bcast(row, 0).buffer.byteLength, row.buffer.byteLength);
  assertFails('MPI_ERR_ARG', () => objects.send(row, 0, 0, { trim: true }), /takes trimViews/);
  assert.throws(() => objects.allgather(row, { trimViews: 1 }), /must be true or false/);
});
