import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import {
  ANY_SOURCE,
  ANY_TAG,
  INT32,
  PROC_NULL,
  startall,
  testall,
  testany,
  testsome,
  waitall,
  waitany,
  waitsome,
} from 'node-mpi';
import type { Comm, Request, Status } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { blank, ints, LARGE, poll, ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

function assertEmpty(status: Status | null): void {
  assertHas(status, { source: ANY_SOURCE, tag: ANY_TAG, count: 0, cancelled: false });
  assert.equal(status.getElements(INT32), 0);
}

/** Receives from this rank itself, one for each tag, and a way to complete chosen ones. */
function pendingReceives(comm: Comm, count: number) {
  const requests: Request[] = range(count, (tag) => comm.irecv(blank(1), comm.rank, tag));
  const satisfy = (...tags: number[]): void => {
    for (const tag of tags) comm.ssend(ints(tag), comm.rank, tag);
  };
  return { requests, satisfy };
}

test('starting is local, and start plus wait equals the blocking call', (world) => {
  const { next, previous } = ring(world);
  const received = new Uint8Array(LARGE);
  const send = world.isend(new Uint8Array(LARGE).fill(world.rank), next, 2);
  world.barrier();
  assertHas(world.irecv(received).wait(), { source: previous, tag: 2, count: LARGE });
  send.wait();
  assert.ok(received.every((byte) => byte === previous));
});

test('test is null until the operation completes', (world) => {
  const {
    requests: [request],
    satisfy,
  } = pendingReceives(world, 1);
  assert.equal(request.test(), null);
  satisfy(0);
  assertHas(
    poll(() => request.test()),
    { source: world.rank, tag: 0, count: 1 },
  );
});

test('a completed or inactive request gives the empty status at once', (world) => {
  const {
    requests: [request],
    satisfy,
  } = pendingReceives(world, 1);
  satisfy(0);
  request.wait();
  using inactive = world.recvInit(blank(1));
  for (const each of [request, inactive]) {
    assertEmpty(each.wait());
    assertEmpty(each.test());
    assertEmpty(each.getStatus());
  }
});

test('waitall and testall give null and inactive entries the empty status', (world) => {
  using inactive = world.recvInit(blank(1));
  for (const complete of [waitall, (all) => poll(() => testall(all))]) {
    const { requests, satisfy } = pendingReceives(world, 2);
    satisfy(1, 0);
    const statuses = complete([null, requests[1], inactive, requests[0]]);
    assert.deepEqual(
      statuses.map(({ tag }) => tag),
      [ANY_TAG, 1, ANY_TAG, 0],
    );
    assertEmpty(statuses[0]);
    assert.deepEqual(complete([]), []);
  }
});

test('testall changes no request until all are done', (world) => {
  const { requests, satisfy } = pendingReceives(world, 2);
  satisfy(0);
  assert.equal(testall(requests), null);
  assertHas(requests[0].wait(), { tag: 0, count: 1 });
  satisfy(1);
  assertHas(poll(() => testall(requests))[1], { tag: 1, count: 1 });
});

test('waitall completes thousands of requests', { maxRanks: 2 }, (world) => {
  const { next, previous } = ring(world);
  const received = blank(3000);
  const statuses = waitall([
    ...range(3000, (i) => world.irecv(received.subarray(i, i + 1), previous, i)),
    ...range(3000, (i) => world.isend(ints(i), next, i)),
  ]);
  assertHolds(received, range(3000));
  assert.deepEqual(
    statuses.slice(0, 3000).map(({ tag }) => tag),
    range(3000),
  );
});

test('a request that is listed twice completes once', (world) => {
  const {
    requests: [request],
    satisfy,
  } = pendingReceives(world, 1);
  satisfy(0);
  assertHas(waitall([request, request])[0], { tag: 0 });
  const again = pendingReceives(world, 2);
  again.satisfy(0, 1);
  assert.deepEqual(
    waitall(again.requests).map(({ tag }) => tag),
    [0, 1],
  );
});

test(
  'a failure in waitall gives each request its own error',
  { erroneous: true, minRanks: 2 },
  (world) => {
    const { next, previous } = ring(world);
    const requests = range(3, (tag) => world.irecv(blank(1), previous, tag));
    for (const [tag, length] of [1, 2, 1].entries()) world.send(blank(length), next, tag);
    // By now the failure has happened, which is the harder case for a library.
    world.barrier();
    const { statuses } = assertFails('MPI_ERR_IN_STATUS', () => waitall(requests));
    const codes = statuses.map(({ error }) => error?.code ?? null);
    assert.equal(codes[1], 'MPI_ERR_TRUNCATE');
    for (const i of [0, 2]) {
      const status = codes[i] === 'MPI_ERR_PENDING' ? requests[i].wait() : statuses[i];
      assertHas(status, { tag: i, error: null });
    }
  },
);

test('a request with PROC_NULL is ready at once, beside one that is not', (world) => {
  const {
    requests: [pending],
    satisfy,
  } = pendingReceives(world, 1);
  using send = world.sendInit(ints(1), PROC_NULL);
  using recv = world.recvInit(blank(1), PROC_NULL);
  for (const complete of [waitsome, testsome]) {
    const done = complete([pending, ...startall([send, recv]), world.irecv(blank(1), PROC_NULL)]);
    assert.deepEqual(
      done.map(({ index }) => index),
      [1, 2, 3],
    );
    assertHas(done[1].status, { source: PROC_NULL, tag: ANY_TAG, count: 0 });
  }
  satisfy(0);
  assertHas(waitall([pending, recv.start()])[1], { source: PROC_NULL });
});

test('waitany completes exactly one of those that are ready', (world) => {
  const { requests, satisfy } = pendingReceives(world, 3);
  satisfy(2, 1);
  const done = [waitany(requests), waitany(requests)];
  assert.deepEqual(done.map(({ index }) => index).sort(), [1, 2]);
  for (const { index, status } of done) assert.equal(status.tag, index);
  assert.equal(testany(requests), null);
  satisfy(0);
  assert.equal(poll(() => testany(requests)).index, 0);
});

test('with no active request, the any and some calls say so at once', (world) => {
  using inactive = world.recvInit(blank(1));
  for (const requests of [[], [null, inactive]]) {
    assert.deepEqual(
      [waitany(requests), waitsome(requests), testsome(requests)],
      [null, null, null],
    );
    assert.equal(testany(requests).index, null);
    assertEmpty(testany(requests).status);
  }
});

test('waitsome and testsome give all that are ready', (world) => {
  const { requests, satisfy } = pendingReceives(world, 4);
  const tagsByIndex = (done) =>
    Object.fromEntries(done.map(({ index, status }) => [index, status.tag]));
  assert.deepEqual(testsome(requests), []);
  satisfy(3, 1);
  assert.deepEqual(tagsByIndex(waitsome(requests)), { 1: 1, 3: 3 });
  satisfy(0, 2);
  assert.deepEqual(tagsByIndex(testsome(requests)), { 0: 0, 2: 2 });
  assert.equal(waitsome(requests), null);
});

test('getStatus reports completion and leaves the request to be waited on', (world) => {
  const {
    requests: [request],
    satisfy,
  } = pendingReceives(world, 1);
  assert.equal(request.getStatus(), null);
  satisfy(0);
  const expected = { source: world.rank, tag: 0, count: 1 };
  assertHas(
    poll(() => request.getStatus()),
    expected,
  );
  assertHas(request.getStatus(), expected);
  assertHas(request.wait(), expected);
});

test('a freed request still finishes, but its outcome is gone', (world) => {
  const { next, previous } = ring(world);
  const request = world.isend(new Uint8Array(LARGE).fill(6), next);
  request.free();
  request.free();
  assertFails('MPI_ERR_REQUEST', () => request.wait());
  assertFails('MPI_ERR_REQUEST', () => waitall([request]));
  const received = new Uint8Array(LARGE);
  world.recv(received, previous);
  assert.ok(received.every((byte) => byte === 6));
});

test('a cancelled receive says so and takes no message', (world) => {
  const data = blank(1);
  const request = world.irecv(data, world.rank);
  request.cancel();
  assert.equal(request.wait().cancelled, true);
  assertHas(world.sendrecv(ints(1), world.rank, blank(1), world.rank), { count: 1 });
  assertHolds(data, [-1]);
});

test('cancel only asks: a receive that has matched completes', (world) => {
  const {
    requests: [request],
    satisfy,
  } = pendingReceives(world, 1);
  satisfy(0);
  request.cancel();
  assertHas(request.wait(), { cancelled: false, tag: 0, count: 1 });
});

test('a cancelled persistent request can be started again', (world) => {
  const data = blank(1);
  using persistent = world.recvInit(data, world.rank);
  const first = persistent.start();
  first.cancel();
  assert.equal(first.wait().cancelled, true);
  const second = persistent.start();
  world.send(ints(8), world.rank);
  assertHas(second.wait(), { cancelled: false, count: 1 });
  assertHolds(data, [8]);
});

test('a persistent request sends nothing until started, then the current contents', (world) => {
  const { next, previous } = ring(world);
  const [sent, received] = [blank(1), blank(1)];
  using send = world.sendInit(sent, next);
  using recv = world.recvInit(received, previous);
  world.barrier();
  assert.equal(world.iprobe(), null);
  world.barrier();
  for (const round of range(3)) {
    sent[0] = 10 * world.rank + round;
    waitall(startall([recv, send]));
    assertHolds(received, [10 * previous + round]);
    assert.equal(recv.active, false);
  }
});

test('an active persistent request cannot be started again', (world) => {
  using persistent = world.recvInit(blank(1), world.rank);
  assertFails('MPI_ERR_REQUEST', () => startall([persistent, persistent]));
  const request = persistent.start();
  assertFails('MPI_ERR_REQUEST', () => persistent.start());
  world.send(ints(1), world.rank);
  assertHas(request.wait(), { count: 1 });
});

test("an earlier round's request does not stand for a later round", (world) => {
  using persistent = world.recvInit(blank(1), world.rank);
  const first = persistent.start();
  world.send(ints(1), world.rank, 1);
  first.wait();
  const second = persistent.start();
  first.cancel();
  assertEmpty(first.wait());
  world.send(ints(1), world.rank, 2);
  assertHas(second.wait(), { tag: 2, cancelled: false });
});

test('a request prints as its call and its state', { ranks: 1 }, (world) => {
  const receive = world.irecv(blank(2), 0);
  assert.equal(inspect(receive), 'Request { irecv, pending }');
  const send = world.sendInit(ints(1, 2), 0, 7);
  assert.equal(inspect(send), 'PersistentRequest { sendInit, inactive }');
  const round = send.start();
  assert.equal(inspect(send), 'PersistentRequest { sendInit, active }');
  waitall([receive, round]);
  assert.equal(inspect(receive), 'Request { irecv, received 8 bytes from rank 0 with tag 7 }');
  assert.equal(inspect(round), 'Request { sendInit, complete }');
  send.free();
  assert.equal(inspect(send), 'PersistentRequest { sendInit, freed }');
});
