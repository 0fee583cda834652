// Messages that are longer than their receive buffer, at sizes for each of a library's protocols.
import assert from 'node:assert/strict';
import { ANY_SOURCE, DOUBLE, library, MpiError, PROC_NULL, UINT8 } from 'node-mpi';
import { assertFails } from '../../support/assertions.js';
import { ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';
import { suffers } from '../../support/versions.js';
import { guarded } from './guards.js';

const MESSAGE_SIZES = [1, 16, 3000, 9000, 100_000, 1 << 20];
const NOTHING = new Uint8Array(0);

/** Each has `send` start the message when it sees fit. */
const RECEIVES = {
  recv: (world, buffer, send) => (send(), world.recv(buffer)),
  'recv, called late,': (world, buffer, send) => (send(), world.probe(), world.recv(buffer)),
  'irecv, posted first,'(world, buffer, send) {
    const request = world.irecv(buffer);
    world.barrier();
    send();
    return request.wait();
  },
  'irecv, posted late,': (world, buffer, send) => (
    send(),
    world.probe(),
    world.irecv(buffer).wait()
  ),
  recvInit(world, buffer, send) {
    using persistent = world.recvInit(buffer);
    send();
    return persistent.start().wait();
  },
  sendrecv: (world, buffer, send) => (
    send(),
    world.sendrecv(NOTHING, PROC_NULL, buffer, ANY_SOURCE)
  ),
  isendrecv: (world, buffer, send) => (
    send(),
    world.isendrecv(NOTHING, PROC_NULL, buffer, ANY_SOURCE).wait()
  ),
  sendrecvReplace: (world, buffer, send) => (
    send(),
    world.sendrecvReplace(buffer, PROC_NULL, ANY_SOURCE)
  ),
};

/** Passes `message` round the ring, and receives it in `buffer`. */
function pass(world, message, receive, buffer) {
  let sending;
  try {
    return receive(world, buffer, () => (sending = world.isend(message, ring(world).next)));
  } finally {
    sending.wait();
    world.barrier();
  }
}

/** Whether the library may cut `size` bytes down to `room` with no error. */
function mayCutSilently(size, room, isPostedFirst = false) {
  if (room === 0 && suffers(library(), 'emptyReceiveCutSilently')) return true;
  return size > 16_384 && !isPostedFirst && suffers(library(), 'earlyMessageCutSilently');
}

function assertTruncates(call, maySucceed) {
  if (!maySucceed) return void assertFails('MPI_ERR_TRUNCATE', call);
  try {
    call();
  } catch (error) {
    if (!(error instanceof MpiError && error.code === 'MPI_ERR_TRUNCATE')) throw error;
  }
}

for (const [name, receive] of Object.entries(RECEIVES)) {
  test(
    `${name} of too long a message fails, and stays inside the buffer`,
    { erroneous: true, maxRanks: 2 },
    (world) => {
      using spaced = UINT8.resized(0, 2);
      using empty = UINT8.contiguous(0);
      using pairs = UINT8.contiguous(2);
      using shifted = UINT8.hindexed([7], [1]);
      // Some libraries cut the shortest messages to oneself without a word.
      for (const size of MESSAGE_SIZES.filter((size) => world.size > 1 || size > 3000)) {
        const buffers = [
          [0, UINT8],
          [8, UINT8],
          [size >> 1, UINT8],
          [size - 1, UINT8],
          [size, spaced],
          [8, empty],
          [size - 2, pairs],
          [8, shifted],
        ];
        for (const [room, type] of size === 1 ? [buffers[0]] : buffers) {
          const { data, assertIntact } = guarded(room, 0, size);
          const message = new Uint8Array(size).fill(1);
          assertTruncates(
            () => pass(world, message, receive, { data, type }),
            mayCutSilently(size, room * type.size, name.includes('posted first')),
          );
          assertIntact();
        }
      }
    },
  );

  test(`${name} of a message that fits gets it and its length`, { maxRanks: 2 }, (world) => {
    using triples = DOUBLE.contiguous(3);
    for (const length of [0, 3, 510, 513, 6000, 60_000]) {
      const message = Float64Array.from({ length }, (_, i) => Math.sqrt(i + 2));
      for (const type of [DOUBLE, triples]) {
        for (const spare of [0, 6000]) {
          const data = new Float64Array(length + spare).fill(-1);
          assert.equal(pass(world, message, receive, { data, type }).getCount(DOUBLE), length);
          assert.deepEqual(data.subarray(0, length), message);
          assert.ok(data.subarray(length).every((value) => value === -1));
        }
      }
    }
  });
}

test(
  'sendrecvReplace between unequal buffers fails on the shorter side only',
  { erroneous: true, ranks: 2 },
  (world) => {
    const peer = 1 - world.rank;
    for (const [short, long] of [
      [8, 100_000],
      [50_000, 1 << 20],
    ]) {
      const { data, assertIntact } = guarded(world.rank === 0 ? short : long, world.rank, long);
      const swap = () => world.sendrecvReplace(data, peer, peer);
      if (world.rank === 0) assertTruncates(swap, mayCutSilently(long, short));
      else assert.deepEqual([swap().count, data.indexOf(1)], [short, short]);
      assertIntact();
    }
  },
);
