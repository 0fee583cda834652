// Messages that are longer than their receive buffer, at sizes for each of a library's protocols.
import assert from 'node:assert/strict';
import { ANY_SOURCE, PROC_NULL, UINT8 } from 'node-mpi';
import { assertFails } from '../../support/assertions.js';
import { ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';
import { guarded } from './guards.js';

const MESSAGE_SIZES = [16, 3000, 9000, 100_000, 1 << 20];

const RECEIVES = {
  recv: (world, buffer) => world.recv(buffer),
  irecv: (world, buffer) => world.irecv(buffer).wait(),
  recvInit: (world, buffer) => {
    using persistent = world.recvInit(buffer);
    persistent.start().wait();
  },
  sendrecv: (world, buffer) => world.sendrecv(new Uint8Array(0), PROC_NULL, buffer, ANY_SOURCE),
};

for (const [name, receive] of Object.entries(RECEIVES)) {
  test(
    `${name} of too long a message fails, and stays inside the buffer`,
    { erroneous: true, maxRanks: 2 },
    (world) => {
      using spaced = UINT8.resized(0, 2);
      using empty = UINT8.contiguous(0);
      for (const size of MESSAGE_SIZES) {
        for (const [room, type] of [
          [0, UINT8],
          [8, UINT8],
          [size - 1, UINT8],
          [size, spaced],
          [8, empty],
        ]) {
          const { data, assertIntact } = guarded(room, 0, size);
          const send = world.isend(new Uint8Array(size).fill(1), ring(world).next);
          assertFails('MPI_ERR_TRUNCATE', () => receive(world, { data, type }));
          send.wait();
          assertIntact();
        }
      }
    },
  );
}

test(
  'a broadcast that is longer than a buffer stays inside it',
  { erroneous: true, ranks: 2 },
  (world) => {
    for (const size of MESSAGE_SIZES) {
      const { data, assertIntact } = guarded(world.rank === 0 ? size : 8, 1, size);
      if (world.rank === 0) world.bcast(data, 0);
      else assert.throws(() => world.bcast(data, 0), { name: 'MpiError' });
      assertIntact();
    }
  },
);
