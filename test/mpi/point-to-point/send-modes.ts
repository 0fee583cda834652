import assert from 'node:assert/strict';
import { bsendOverhead, bufferAttach, bufferDetach, BYTE, INT32 } from 'node-mpi';
import type { Comm } from 'node-mpi';
import { assertFails, assertHas, range } from '../../support/assertions.js';
import { blank, ints, LARGE, ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

const MODES = ['send', 'bsend', 'ssend', 'rsend'] as const;
type Transfer = (comm: Comm, data: Int32Array, peer: number) => void;

/** Every way to send, each run to its completion. */
const SENDS = MODES.flatMap((mode): [string, Transfer][] => [
  [mode, (comm, data, peer) => comm[mode](data, peer, 3)],
  [`i${mode}`, (comm, data, peer) => comm[`i${mode}`](data, peer, 3).wait()],
  [
    `${mode}Init`,
    (comm, data, peer) => {
      using persistent = comm[`${mode}Init`](data, peer, 3);
      persistent.start().wait();
    },
  ],
]);

function attachRoomFor(comm: Comm, bytes: number, messages = 1): Uint8Array {
  const room = new Uint8Array(messages * (comm.packSize(bytes, BYTE) + bsendOverhead()));
  bufferAttach(room);
  return room;
}

for (const [name, send] of SENDS) {
  test(`${name} matches a posted receive, and its buffer is free once it completes`, (world) => {
    const { next, previous } = ring(world);
    for (const length of [3, LARGE / 4]) {
      attachRoomFor(world, 4 * length, 2);
      const received = [blank(length), blank(length)];
      using persistent = world.recvInit(received[1], previous, 3);
      const requests = [world.irecv(received[0], previous, 3), persistent.start()];
      world.barrier();
      for (const round of [0, 1]) {
        const data = new Int32Array(length).fill(world.rank + round);
        send(world, data, next);
        data.fill(-7);
      }
      for (const [round, request] of requests.entries()) {
        assertHas(request.wait(), { source: previous, tag: 3, count: length });
        assert.ok(received[round].every((value) => value === previous + round));
      }
      bufferDetach();
    }
  });
}

test('each send that needs no posted receive matches a blocking one', { minRanks: 2 }, (world) => {
  const sends = SENDS.filter(([name]) => !name.includes('rsend'));
  if (world.rank === 0) {
    attachRoomFor(world, 4, 3);
    for (const [i, [, send]] of sends.entries()) send(world, ints(i), 1);
    bufferDetach();
  } else if (world.rank === 1) {
    const value = blank(1);
    for (const i of sends.keys()) {
      world.recv(value, 0, 3);
      assert.equal(value[0], i);
    }
  }
});

test('a synchronous send does not complete before its receive starts', (world) => {
  const { next, previous } = ring(world);
  const send = world.issend(ints(1), next);
  world.probe(previous);
  world.barrier();
  assert.deepEqual(
    range(10, () => send.test()),
    range(10, () => null),
  );
  world.barrier();
  world.recv(blank(1), previous);
  send.wait();
});

test('a buffered send returns before any receive starts', (world) => {
  const { next, previous } = ring(world);
  attachRoomFor(world, LARGE);
  world.bsend(new Uint8Array(LARGE).fill(5), next);
  world.barrier();
  const received = new Uint8Array(LARGE);
  world.recv(received, previous);
  assert.ok(received.every((byte) => byte === 5));
  bufferDetach();
});

test('each buffered message needs its packed size plus the overhead', (world) => {
  const { next, previous } = ring(world);
  bufferAttach(new Uint8Array(3 * (world.packSize(5000, INT32) + bsendOverhead())));
  for (const tag of range(3)) world.bsend(new Int32Array(5000), next, tag);
  for (const tag of range(3)) assertHas(world.recv(blank(5000), previous), { tag, count: 5000 });
  bufferDetach();
});

test('bufferDetach waits for the messages to leave, and returns the buffer', (world) => {
  const { next, previous } = ring(world);
  const received = new Uint8Array(LARGE);
  const request = world.irecv(received, previous);
  const room = attachRoomFor(world, LARGE);
  world.bsend(new Uint8Array(LARGE).fill(5), next);
  assert.equal(bufferDetach(), room);
  room.fill(0);
  request.wait();
  assert.ok(received.every((byte) => byte === 5));
});

test('a buffered send without enough room is an error', (world) => {
  const { next } = ring(world);
  assertFails('MPI_ERR_BUFFER', () => world.ibsend(ints(1), next), /bufferAttach/);
  assertFails('MPI_ERR_BUFFER', () => world.bsend(new Uint8Array(LARGE), next));
  attachRoomFor(world, 100);
  assertFails('MPI_ERR_BUFFER', () => world.bsend(new Uint8Array(LARGE), next));
  bufferDetach();
});

test('only one buffer is attached at a time', (world) => {
  const room = attachRoomFor(world, 100);
  assertFails('MPI_ERR_BUFFER', () => attachRoomFor(world, 100));
  assert.equal(bufferDetach(), room);
  assert.equal(bufferDetach(), null);
});
