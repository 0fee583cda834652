import assert from 'node:assert/strict';
import { ANY_SOURCE, ANY_TAG, BYTE, DOUBLE, INT16, INT32, PROC_NULL, waitall } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { blank, ints, LARGE, ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

test('a receive selects by source and by tag', (world) => {
  const { rank, size } = world;
  const sends = [1, 2].map((tag) => world.isend(ints(10 * rank + tag), 0, tag));
  if (rank === 0) {
    const value = blank(1);
    for (const source of range(size).reverse()) {
      for (const tag of [2, 1]) {
        assertHas(world.recv(value, source, tag), { source, tag, count: 1 });
        assert.equal(value[0], 10 * source + tag);
      }
    }
  }
  waitall(sends);
});

test('wildcards match in any combination, and the status names source and tag', (world) => {
  const { next, previous } = ring(world);
  const sends = [5, 6, 7].map((tag) => world.isend(ints(tag), next, tag));
  assertHas(world.recv(blank(1), ANY_SOURCE, 7), { source: previous, tag: 7 });
  assertHas(world.recv(blank(1), previous, ANY_TAG), { source: previous, tag: 5 });
  assertHas(world.recv(blank(1)), { source: previous, tag: 6, cancelled: false });
  waitall(sends);
});

test('a send takes no wildcard', (world) => {
  assertFails('MPI_ERR_RANK', () => world.send(ints(1), ANY_SOURCE));
  assertFails('MPI_ERR_TAG', () => world.send(ints(1), 0, ANY_TAG));
});

test('a message never crosses communicators', (world) => {
  const { next } = ring(world);
  using copy = world.dup();
  const sends = [copy.isend(ints(1), next), world.isend(ints(2), next)];
  const value = blank(1);
  world.recv(value);
  assert.equal(value[0], 2);
  copy.recv(value);
  assert.equal(value[0], 1);
  waitall(sends);
});

test('a message may be empty', (world) => {
  const { next, previous } = ring(world);
  const untouched = blank(2);
  assertHas(world.sendrecv(ints(), next, untouched, previous), { count: 0, bytes: 0 });
  assertHolds(untouched, [-1, -1]);
  assertHas(world.sendrecv(ints(), next, ints(), previous), { source: previous, count: 0 });
});

test('tags run from 0 to the upper bound, which is at least 32767', (world) => {
  const { next, previous } = ring(world);
  assert.ok(world.tagUpperBound >= 32767);
  for (const tag of [0, world.tagUpperBound]) {
    const tags = { sendTag: tag, recvTag: tag };
    assertHas(world.sendrecv(ints(1), next, blank(1), previous, tags), { tag });
  }
  assertFails('MPI_ERR_TAG', () => world.send(ints(1), next, world.tagUpperBound + 1));
});

test('messages from one sender arrive in the order sent, whatever their size', (world) => {
  const { next, previous } = ring(world);
  const lengths = [LARGE / 4, 1, 1, LARGE / 4, 1];
  const sends = lengths.map((length, i) => world.isend(new Int32Array(length).fill(i), next, i));
  const received = new Int32Array(LARGE / 4);
  for (const [i, count] of lengths.entries()) {
    assertHas(world.recv(received, previous), { tag: i, count });
    assert.equal(received[count - 1], i);
  }
  waitall(sends);
});

test(
  'a blocking send completes against a receive that is never waited on',
  { minRanks: 2 },
  (world) => {
    const received = new Uint8Array(LARGE);
    if (world.rank === 0) {
      world.ssend(new Uint8Array(LARGE).fill(3), 1, 1);
      world.send(ints(), 1, 2);
    } else if (world.rank === 1) {
      const early = world.irecv(received, 0, 1);
      world.recv(ints(), 0, 2);
      early.wait();
      assert.ok(received.every((byte) => byte === 3));
    }
  },
);

test('a short message changes only its own part, and sending changes nothing', (world) => {
  const { next, previous } = ring(world);
  const [sent, received] = [ints(world.rank, 7), blank(4)];
  assertHas(world.sendrecv(sent, next, received, previous), { count: 2, bytes: 8 });
  assertHolds(received, [previous, 7, -1, -1]);
  assertHolds(sent, [world.rank, 7]);
});

test('getCount is null unless the message is a whole number of items', (world) => {
  const { next, previous } = ring(world);
  const status = world.sendrecv(ints(1, 2, 3), next, blank(4), previous);
  using pair = INT32.contiguous(2);
  assert.deepEqual(
    [INT32, INT16, BYTE, DOUBLE, pair].map((type) => status.getCount(type)),
    [3, 6, 12, null, null],
  );
  assert.equal(status.getElements(pair), 3);
});

test('the count of a message that ends inside an item is null', (world) => {
  const { next, previous } = ring(world);
  using pair = INT32.contiguous(2);
  const received = blank(4);
  const status = world.sendrecv(ints(1, 2, 3), next, { data: received, type: pair }, previous);
  assertHas(status, { count: null, bytes: 12 });
  assertHolds(received, [1, 2, 3, -1]);
});

test('bytes pass unaltered', (world) => {
  const { next, previous } = ring(world);
  const received = new Uint8Array(256);
  world.sendrecv(Uint8Array.from(range(256)).buffer, next, received.buffer, previous);
  assertHolds(received, range(256));
});

test('an operation with PROC_NULL succeeds at once and leaves the buffer alone', (world) => {
  const data = blank(2);
  world.send(data, PROC_NULL);
  world.ssend(data, PROC_NULL);
  world.bsend(data, PROC_NULL);
  world.isend(data, PROC_NULL).wait();
  using persistent = world.recvInit(data, PROC_NULL, 3);
  const statuses = [
    world.recv(data, PROC_NULL, 3),
    world.irecv(data, PROC_NULL, 3).wait(),
    persistent.start().wait(),
    world.sendrecv(ints(1), PROC_NULL, data, PROC_NULL),
    world.sendrecvReplace(data, PROC_NULL, PROC_NULL),
    world.isendrecv(ints(1), PROC_NULL, data, PROC_NULL).wait(),
    world.probe(PROC_NULL),
    world.iprobe(PROC_NULL),
    world.mprobe(PROC_NULL).mrecv(data),
  ];
  for (const status of statuses) assertHas(status, { source: PROC_NULL, tag: ANY_TAG, count: 0 });
  assertHolds(data, [-1, -1]);
});

test('sendrecv of large messages around a ring does not deadlock', (world) => {
  const { next, previous } = ring(world);
  const received = new Uint8Array(LARGE);
  world.sendrecv(new Uint8Array(LARGE).fill(world.rank), next, received, previous);
  assert.ok(received.every((byte) => byte === previous));
});

test(
  'sendrecv matches plain calls, with buffers of other sizes and types',
  { minRanks: 2 },
  (world) => {
    if (world.rank === 0) {
      const reply = new Float64Array(3);
      const status = world.sendrecv(ints(4), 1, reply, 1, { sendTag: 8, recvTag: 9 });
      assertHas(status, { source: 1, tag: 9, count: 2 });
      assertHolds(reply, [0.5, 1.5, 0]);
    } else if (world.rank === 1) {
      assertHas(world.probe(0), { tag: 8, bytes: 4 });
      world.recv(blank(1), 0, 8);
      world.send(Float64Array.of(0.5, 1.5), 0, 9);
    }
  },
);

test('sendrecvReplace sends the old contents', (world) => {
  const { next, previous } = ring(world);
  for (const length of [2, LARGE / 4]) {
    const data = new Int32Array(length).fill(world.rank);
    assertHas(world.sendrecvReplace(data, next, previous), { source: previous, count: length });
    assert.ok(data.every((value) => value === previous));
  }
});

test('isendrecv gives the status of its receive, on every library', (world) => {
  const { next, previous } = ring(world);
  for (const length of [2, LARGE / 4]) {
    const [sent, received] = [new Int32Array(length).fill(world.rank), blank(length + 1)];
    const status = world.isendrecv(sent, next, received, ANY_SOURCE, { sendTag: 4 }).wait();
    assertHas(status, { source: previous, tag: 4, count: length });
    assertHolds(received.subarray(-2), [previous, -1]);
  }
});

test('isendrecvReplace sends the old contents, also of a type with holes', (world) => {
  const { next, previous } = ring(world);
  using backwards = INT32.vector(2, 1, -2);
  const data = ints(-1, world.rank, -1, 10 + world.rank);
  world.isendrecvReplace({ data, type: backwards, count: 1, offset: 3 }, next, previous).wait();
  assertHolds(data, [-1, previous, -1, 10 + previous]);
});

test('a rank can send to itself', (world) => {
  const received = new Uint8Array(LARGE);
  const request = world.irecv(received, world.rank);
  world.ssend(new Uint8Array(LARGE).fill(9), world.rank);
  assertHas(request.wait(), { source: world.rank, count: LARGE });
  assert.ok(received.every((byte) => byte === 9));
});
