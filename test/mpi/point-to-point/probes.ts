import assert from 'node:assert/strict';
import { ANY_SOURCE, INT32, waitall } from 'node-mpi';
import { assertFails, assertHas, assertHolds } from '../../support/assertions.js';
import { blank, ints, poll, ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

test('probe consumes nothing, and the next receive gets that message', (world) => {
  const { next, previous } = ring(world);
  const sends = [world.isend(ints(1, 2, 3), next, 4), world.isend(ints(9), next, 5)];
  assertHas(world.probe(), { source: previous, tag: 4, bytes: 12 });
  const received = blank(world.probe().getCount(INT32));
  world.recv(received);
  assertHolds(received, [1, 2, 3]);
  world.recv(received);
  waitall(sends);
});

test('iprobe is null while nothing matches, and can be repeated', (world) => {
  const { next, previous } = ring(world);
  assert.equal(world.iprobe(), null);
  world.barrier();
  const send = world.isend(ints(1), next, 4);
  assertHas(
    poll(() => world.iprobe(previous, 4)),
    { source: previous, tag: 4, bytes: 4 },
  );
  assert.equal(world.iprobe(ANY_SOURCE, 5), null);
  assertHas(world.iprobe(), { tag: 4 });
  world.recv(blank(1));
  send.wait();
});

test('a matched probe hides its message from other receives', (world) => {
  const { next, previous } = ring(world);
  const sends = [1, 2, 3].map((value) => world.isend(ints(value), next));
  const first = world.mprobe(previous);
  const second = poll(() => world.improbe(previous));
  assertHas(first.status, { source: previous, tag: 0, bytes: 4 });
  const received = blank(3);
  world.recv(received.subarray(2));
  assertHas(second.imrecv(received.subarray(1)).wait(), { source: previous, count: 1 });
  assertHas(first.mrecv(received), { source: previous, count: 1 });
  assertHolds(received, [1, 2, 3]);
  assert.equal(world.improbe(), null);
  waitall(sends);
});

test('a matched message survives a bad buffer, and is received only once', (world) => {
  const send = world.isend(ints(1), ring(world).next);
  const message = world.mprobe();
  assert.throws(() => message.mrecv([0]), TypeError);
  assertFails('MPI_ERR_TRUNCATE', () => message.mrecv(new Uint8Array(3)));
  assertHas(message.mrecv(blank(1)), { count: 1 });
  assertFails('MPI_ERR_REQUEST', () => message.mrecv(blank(1)));
  send.wait();
});
