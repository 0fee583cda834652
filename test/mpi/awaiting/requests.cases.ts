import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { commSelf, Op, PROC_NULL, SUM, waitall, waitany } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { ring } from '../../support/patterns.js';
import { scratchPath, test } from '../../support/ranks.js';

const int = (value = 0) => Int32Array.of(value);

test('awaiting a request gives its status', async (world) => {
  const { next, previous } = ring(world);
  const inbox = new Int32Array(3);
  const [status] = await Promise.all([world.irecv(inbox), world.isend(int(world.rank), next, 7)]);
  assertHas(status, { source: previous, tag: 7, count: 1 });
  assertHolds(inbox, [previous, 0, 0]);
});

test('collectives, persistent starts and PROC_NULL are awaitable', async (world) => {
  const sum = int();
  await world.iallreduce(int(1), sum, SUM);
  assertHolds(sum, [world.size]);
  await world.ibarrier();
  assertHas(await world.irecv(int(), PROC_NULL), { source: PROC_NULL, count: 0 });

  const { next, previous } = ring(world);
  const [outbox, inbox] = [int(), int()];
  const pair = [world.recvInit(inbox, previous), world.sendInit(outbox, next)];
  for (let round = 0; round < 3; round++) {
    outbox[0] = 10 * world.rank + round;
    await Promise.all(pair.map((persistent) => persistent.start()));
    assertHolds(inbox, [10 * previous + round]);
  }
  for (const persistent of pair) persistent.free();
});

test('the event loop runs while a request is awaited', async () => {
  const self = commSelf();
  const inbox = int();
  const sent = sleep(30).then(() => self.isend(int(5), 0));
  await self.irecv(inbox, 0);
  assertHolds(inbox, [5]);
  await sent;
});

test(
  'a rank that has dozed off still hears of every kind of message',
  { ranks: 2 },
  async (world) => {
    // One is watched by the native timer, and forty are too many for it.
    for (const count of [1, 40]) {
      const buffers = range(count, (tag) => world.irecv(int(), 1 - world.rank, tag).done());
      const objects = range(count, (tag) => world.objects.irecv(1 - world.rank, 100 + tag));
      const collective = world.rank === 0 ? world.objects.iallgather(0) : null;
      for (const [awaited, send] of [
        [buffers, (tag) => world.isend(int(), 1 - world.rank, tag)],
        [objects, (tag) => world.objects.isend(tag, 1 - world.rank, 100 + tag)],
      ]) {
        await sleep(10);
        await Promise.all([send(count - 1), awaited[count - 1]]);
        await Promise.all([...range(count - 1, send), ...awaited]);
      }
      assert.deepEqual(await (collective ?? world.objects.iallgather(1)), [0, 1]);
    }
  },
);

test(
  "a user's op runs in a reduction that finishes while its rank dozes",
  { ranks: 2 },
  async (world) => {
    const op = Op.elementwise((a, b) => 10 * a + b);
    for (const late of [0, 1]) {
      const result = int();
      if (world.rank === late) await sleep(20);
      await world.iallreduce(int(world.rank + 1), result, op);
      assertHolds(result, [12]);
    }
    op.free();
  },
);

test('a nonblocking collective is not confused with a pending idup', async (world) => {
  const { comm, request } = world.idup();
  if (world.rank === 0) await Promise.race([request, sleep(10)]);
  const sum = int();
  await Promise.all([world.iallreduce(int(1), sum, SUM), request]);
  assertHolds(sum, [world.size]);
  comm.free();
});

test('a loop of requests that complete at once lets timers fire', async () => {
  let fired = false;
  setTimeout(() => (fired = true), 5);
  while (!fired) await commSelf().isend(int(), PROC_NULL);
  assert.ok(fired);
});

test('bursts of such requests between long computations let the event loop turn', async () => {
  const [data, bursts] = [int(), 12];
  for (const length of [1, 2, 3, 5, 8]) {
    let turned = 0;
    let next = setImmediate(function count() {
      turned++;
      next = setImmediate(count);
    });
    for (let burst = 0; burst < bursts; burst++) {
      for (let i = 0; i < length; i++) await commSelf().isend(data, PROC_NULL);
      for (const end = performance.now() + 1; performance.now() < end;);
    }
    clearImmediate(next);
    assert.ok(turned >= bursts / 2 - 1, `${turned} turns with ${length} requests a burst`);
  }
});

test('a busy ping-pong lets timers fire', { minRanks: 2 }, async (world) => {
  const ball = int(1);
  if (world.rank === 0) setTimeout(() => (ball[0] = 0), 5);
  const inbox = int(1);
  while (world.rank < 2 && inbox[0] === 1) {
    if (world.rank === 0) await world.isend(int(ball[0]), 1);
    await world.irecv(inbox, 1 - world.rank);
    if (world.rank === 1) await world.isend(inbox, 0);
  }
  assert.equal(inbox[0], world.rank < 2 ? 0 : 1);
});

test('Promise.race gives the request that completes, and leaves the other pending', async () => {
  const self = commSelf();
  const [slow, quick] = [self.irecv(int(), 0, 1), self.irecv(int(), 0, 2)];
  self.send(int(), 0, 2);
  assert.equal((await Promise.race([slow, quick])).tag, 2);
  assert.equal(slow.test(), null);
  self.send(int(), 0, 1);
  assert.equal((await slow).tag, 1);
});

test('wait, test, waitall and waitany settle a request that is being awaited', async () => {
  const self = commSelf();
  const completions = [
    (request) => request.wait(),
    (request) => request.test() ?? request.wait(),
    (request) => waitall([request])[0],
    (request) => waitany([request]).status,
  ];
  for (const [tag, complete] of completions.entries()) {
    const request = self.irecv(int(), 0, tag);
    const promises = [request.done(), request.done(), Promise.resolve(request)];
    await nextTurn();
    self.send(int(), 0, tag);
    assertHas(complete(request), { tag, count: 1 });
    for (const promise of [...promises, request]) assertHas(await promise, { tag, count: 1 });
  }
});

test('wait gives the status of a request that has been awaited', async () => {
  const request = commSelf().irecv(int(), 0);
  commSelf().send(int(), 0, 4);
  await request;
  assertHas(request.wait(), { tag: 4, count: 1 });
});

test(
  'an MPI error rejects its own request and no other',
  { erroneous: true, minRanks: 2 },
  async (world) => {
    const { next, previous } = ring(world);
    const [short, fitting] = [world.irecv(int(), previous, 1), world.irecv(int(), previous, 2)];
    const outcomes = Promise.allSettled([short, fitting]);
    await Promise.all([world.isend(new Int32Array(2), next, 1), world.isend(int(), next, 2)]);
    const [failed, passed] = await outcomes;
    assertHas(failed.reason, { name: 'MpiError', code: 'MPI_ERR_TRUNCATE', rank: world.rank });
    assertHas(passed.value, { tag: 2 });
    assertFails('MPI_ERR_TRUNCATE', () => short.wait());
    await assert.rejects(short.done(), { code: 'MPI_ERR_TRUNCATE' });
  },
);

test('freeing a request rejects those who await it', async () => {
  const request = commSelf().irecv(int(), 0);
  const awaited = request.done();
  request.free();
  await assert.rejects(awaited, { code: 'MPI_ERR_REQUEST' });
  await assert.rejects(request.done(), { code: 'MPI_ERR_REQUEST' });
  commSelf().send(int(), 0);
});

test('an abort cancels a receive, and a later message goes to the next one', async () => {
  const self = commSelf();
  const reason = new Error('enough');
  const controller = new AbortController();
  setTimeout(() => controller.abort(reason), 10);
  for (const signal of [controller.signal, AbortSignal.abort(reason)]) {
    const [abandoned, inbox] = [int(), int()];
    const request = self.irecv(abandoned, 0);
    await assert.rejects(request.done({ signal }), (error) => error === reason);
    assert.equal(request.wait().cancelled, true);
    await Promise.all([self.isend(int(9), 0), self.irecv(inbox, 0)]);
    assertHolds([...abandoned, ...inbox], [0, 9]);
  }
});

test('an abort never loses a message that has matched', async (world) => {
  const { next, previous } = ring(world);
  const messages = 200;
  const sending = (async () => {
    for (let i = 0; i < messages; i++) {
      await world.isend(new Int32Array(i % 2 ? 1 : 30_000).fill(i), next);
      if (i % 3 === 0) await nextTurn();
    }
  })();
  const inbox = new Int32Array(30_000);
  const received = [];
  while (received.length < messages) {
    const signal = AbortSignal.abort();
    await world
      .irecv(inbox, previous)
      .done({ signal })
      .then(
        () => received.push(inbox[0]),
        (error) => (assert.equal(error, signal.reason), sleep(0)),
      );
    if (received.length < messages && received.length % 4) {
      await world.irecv(inbox, previous);
      received.push(inbox[0]);
    }
  }
  await sending;
  assert.deepEqual(received, range(messages));
});

test('an abort ends the wait for a send or a collective, which goes on', async (world) => {
  const self = commSelf();
  const send = self.issend(int(3), 0);
  const [signal, timer] = [AbortSignal.timeout(5), setTimeout(() => {}, 60_000)];
  await assert.rejects(send.done({ signal }), { name: 'TimeoutError' });
  clearTimeout(timer);
  const inbox = int();
  await Promise.all([self.irecv(inbox, 0), send]);
  assertHolds(inbox, [3]);

  if (world.size === 1) return;
  if (world.rank > 0) world.recv(int(), 0);
  const barrier = world.ibarrier();
  if (world.rank === 0) {
    await assert.rejects(barrier.done({ signal: AbortSignal.abort() }), { name: 'AbortError' });
    for (let rank = 1; rank < world.size; rank++) world.send(int(), rank);
  }
  await barrier;
});

test('a finished request leaves no listener on its signal', async () => {
  const { signal } = new AbortController();
  const request = commSelf().irecv(int(), 0);
  const awaited = request.done({ signal });
  commSelf().send(int(), 0);
  await awaited;
  assert.deepEqual(getEventListeners(signal, 'abort'), []);
});

test('done refuses what is not a signal', async () => {
  const request = commSelf().isend(int(), PROC_NULL);
  await assert.rejects(request.done({ signal: 5 }), /signal must be an AbortSignal, but is 5/);
  await assert.rejects(request.done(AbortSignal.abort()), /options must be/);
  await request;
});

test('10,000 pending receives all complete, in any order', { maxRanks: 2 }, async (world) => {
  const { next, previous } = ring(world);
  const count = 10_000;
  const inbox = new Int32Array(count).fill(-1);
  const receives = range(count, (tag) => world.irecv(inbox.subarray(tag, tag + 1), previous, tag));
  const statuses = Promise.all(receives);
  await world.ibarrier();
  // Neighbours are far apart within each hundred, and the hundreds go in order, which spares MPI.
  const order = range(count, (i) => i - (i % 100) + ((i * 37) % 100));
  const middle = order.splice(count / 2, 1);
  await world.isend(int(middle[0]), next, middle[0]);
  await receives[middle[0]];
  await Promise.all(order.map((tag) => world.isend(int(tag), next, tag)));
  assert.deepEqual(
    (await statuses).map(({ tag }) => tag),
    range(count),
  );
  assertHolds(inbox, range(count));
});

test(
  'requests move on in an idle event loop before they are awaited',
  { ranks: 2 },
  async (world) => {
    const data = new Float64Array(1 << 19);
    const done = scratchPath('sent');
    if (world.rank === 0) {
      world.ssend(data.fill(3), 1);
      world.ibcast(data.fill(4), 0).wait();
      writeFileSync(done, '');
      return;
    }
    const second = new Float64Array(data.length);
    const requests = [world.irecv(data, 0), world.ibcast(second, 0)];
    while (!existsSync(done)) await sleep(2);
    await Promise.all(requests);
    assertHolds([data.at(-1), second.at(-1)], [3, 4]);
  },
);

test('they move on again after the rank has dozed over another', { ranks: 2 }, async (world) => {
  const data = new Float64Array(1 << 19);
  const [awake, done] = [scratchPath('awake'), scratchPath('sent-later')];
  if (world.rank === 0) {
    await sleep(50);
    world.send(int(), 1, 1);
    while (!existsSync(awake)) await sleep(2);
    world.ssend(data.fill(3), 1, 2);
    writeFileSync(done, '');
    return;
  }
  const request = world.irecv(data, 0, 2);
  await world.irecv(int(), 0, 1);
  await sleep(10);
  writeFileSync(awake, '');
  while (!existsSync(done)) await sleep(2);
  await request;
  assert.equal(data.at(-1), 3);
});
