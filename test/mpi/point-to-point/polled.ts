// A pending object receive makes blocking calls poll. They must take the same arrays as before.
import assert from 'node:assert/strict';
import type { Comm } from 'node-mpi';
import { assertHolds } from '../../support/assertions.js';
import { ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

const EXCHANGES = [
  (comm: Comm, out, into) => {
    for (const turn of [0, 1]) {
      if (comm.rank === turn) comm.ssend(out, 1 - turn);
      else comm.recv(into, turn);
    }
  },
  (comm: Comm, out, into) => {
    const send = comm.isend(out.slice(), ring(comm).next);
    comm.mprobe(ring(comm).previous, 0).mrecv(into);
    send.wait();
  },
  (comm: Comm, out, into) => comm.sendrecv(out, ring(comm).next, into, ring(comm).previous),
  (comm: Comm, out, into) => {
    into.set(out);
    comm.sendrecvReplace(into, ring(comm).next, ring(comm).previous);
  },
];

test('blocking calls take resizable arrays and pin none', { ranks: 2 }, async (world) => {
  using other = world.dup();
  const pending = other.objects.irecv(1 - world.rank);
  for (const exchange of EXCHANGES) {
    for (const options of [undefined, { maxByteLength: 64 }]) {
      const [out, into] = [0, 1].map(() => new Int32Array(new ArrayBuffer(8, options)));
      exchange(world, out.fill(world.rank + 1), into);
      assertHolds(into, [2 - world.rank, 2 - world.rank]);
      structuredClone(null, { transfer: [out.buffer, into.buffer] });
      assert.deepEqual([out.length, into.length], [0, 0]);
    }
  }
  await Promise.all([other.objects.isend('done', 1 - world.rank), pending]);
});
