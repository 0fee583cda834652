import assert from 'node:assert/strict';
import * as mpi from 'node-mpi';
import { assertFails } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { librariesWith } from '../../support/versions.js';

const options = { skip: librariesWith('noScopedBuffers') };
// Too large to leave before it is received.
const BYTES = 1 << 20;
const roomForOne = () => new Uint8Array(BYTES + mpi.bsendOverhead());

/** Rank 0 buffers a message, which `iflush` must see leave only once rank 1 receives it. */
function assertIflushWaits(comm, iflush) {
  const message = new Uint8Array(BYTES);
  let flushing;
  if (comm.rank === 0) {
    comm.bsend(message.fill(7), 1);
    message.fill(0);
    flushing = iflush();
    // Intel MPI copies even this much into shared memory at once.
    if (mpi.library().vendor !== 'intel') assert.equal(flushing.test(), null);
  }
  comm.barrier();
  if (comm.rank === 1) {
    comm.recv(message, 0);
    assert.ok(message.every((byte) => byte === 7));
  }
  flushing?.wait();
}

/** Sends twice through room for one, which only a flush in between allows. */
function assertFlushMakesRoom(comm, holder) {
  const message = new Uint8Array(BYTES);
  for (let round = 0; round < 2; round++) {
    if (comm.rank === 0) comm.bsend(message, 1);
    if (comm.rank === 1) assert.equal(comm.recv(message, 0).bytes, BYTES);
    holder.flushBuffer();
  }
}

test("a communicator's buffer serves its own buffered sends and no others", options, (world) => {
  using comm = world.dup();
  const room = roomForOne();
  assertFails('MPI_ERR_BUFFER', () => comm.flushBuffer(), /attachBuffer/);
  comm.attachBuffer(room);
  assertFails('MPI_ERR_BUFFER', () => comm.attachBuffer(room), /already/);
  assertFails('MPI_ERR_BUFFER', () => world.bsend(new Uint8Array(BYTES), 0));
  assertIflushWaits(comm, () => comm.iflushBuffer());
  assertFlushMakesRoom(comm, comm);
  assert.equal(comm.detachBuffer(), room);
  assert.equal(comm.detachBuffer(), null);
  assertFails('MPI_ERR_BUFFER', () => comm.bsend(new Uint8Array(BYTES), 0));
});

test('an automatic buffer holds any number of messages, until it is freed', options, (world) => {
  using comm = world.dup();
  comm.attachBuffer('automatic');
  const message = new Uint8Array(BYTES);
  for (let i = 0; i < 3 && comm.rank === 0; i++) comm.bsend(message.fill(i), 1);
  comm.barrier();
  for (let i = 0; i < 3 && comm.rank === 1; i++) {
    comm.recv(message, 0);
    assert.equal(message.at(-1), i);
  }
});

test("a session's buffer serves the communicators made from it", options, () => {
  using session = mpi.Session.init();
  using all = session.groupFromPset('mpi://WORLD');
  using comm = mpi.commCreateFromGroup(all, 'org.example.buffered');
  const room = roomForOne();
  session.attachBuffer(room);
  assertIflushWaits(comm, () => session.iflushBuffer());
  assertFlushMakesRoom(comm, session);
  assert.equal(session.detachBuffer(), room);
});

test("bufferIflush completes when the process's buffer is empty", options, (world) => {
  mpi.bufferIflush().wait();
  mpi.bufferAttach(roomForOne());
  assertIflushWaits(world, mpi.bufferIflush);
  mpi.bufferDetach();
});
