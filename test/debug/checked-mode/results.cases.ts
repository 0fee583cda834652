/** Programs whose results checked mode could change by its own means. */
import assert from 'node:assert/strict';
import { DOUBLE, IN_PLACE, SUM, Win } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { doubles } from './mistakes.js';

test('a collective that is refused on one rank can be made again', (world) => {
  const data = Float64Array.of(1, 1, 1);
  if (world.rank === 0) {
    const misaligned = { data: new Uint8Array(32), type: DOUBLE, offset: 1, count: 3 };
    const outside = { data, counts: [1, 1, 1], displs: [0, 1, 3] };
    assertFails('MPI_ERR_BUFFER', () => world.allreduce(data, data, SUM));
    assertFails('MPI_ERR_BUFFER', () => world.allreduce(IN_PLACE, misaligned, SUM));
    assertFails('MPI_ERR_BUFFER', () => world.iallgather(data.subarray(0, 1), data));
    assert.throws(() => world.gatherv(doubles(1), outside, 0), { name: 'MpiError' });
  }
  world.allreduce(IN_PLACE, data, SUM);
  assertHolds(data, [3, 3, 3]);
});

test("a freed receive's data is there once a window shows that it was sent", (world) => {
  using win = Win.allocate(world, Int32Array, 1);
  using all = world.group();
  using peer = all.incl([world.rank === 0 ? 1 : 0]);
  const inbox = new Int32Array(1);
  if (world.rank === 1) world.irecv(inbox, 0).free();
  world.barrier();
  if (world.rank === 0) {
    world.ssend(Int32Array.of(5), 1);
    win.start(peer);
    win.complete();
  } else if (world.rank === 1) {
    win.post(peer);
    win.wait();
    assertHolds(inbox, [5]);
  }
});

test('the buffer of an access is free again after whatever completes it', (world) => {
  using win = Win.create(world, Float64Array.of(world.rank, 0));
  const [next, data] = [(world.rank + 1) % 3, doubles(1)];
  world.barrier();
  win.lockAll();
  for (const complete of [
    () => win.flush(next),
    () => win.flushLocal(next),
    () => win.flushAll(),
    () => win.flushLocalAll(),
  ]) {
    win.get(data, next);
    complete();
    assertHolds(data, [next]);
    win.accumulate(data, next, 1, SUM);
    complete();
    data[0] = -1;
  }
  win.raccumulate(data, next, 1, SUM).wait();
  data[0] = 0;
  const request = win.rget(data, next);
  win.unlockAll();
  assert.equal(data[0]++, next);
  request.wait();
  win.fence();
  assertHolds(win.data, [world.rank, 4 * world.rank - 1]);
});

test('a view with a shape is checked as the elements that it has', async (world) => {
  const [next, previous] = [(world.rank + 1) % 3, (world.rank + 2) % 3];
  const data = Float64Array.from(range(6), (i) => 10 * world.rank + i);
  const column = (offset: number) => ({ data, shape: [2], stride: [3], offset });
  const backwards = { data, shape: [2], stride: [-3], offset: 4 };
  const requests = [world.irecv(backwards, previous), world.isend(column(0), next)];
  data[2] = data[5] = 7;
  await Promise.all(requests);
  world.sendrecvReplace(column(0), next, previous);
  world.allreduce(IN_PLACE, column(2), SUM);
  const got = 10 * previous;
  assertHolds(data, [got, got + 3, 21, got + 3, got, 21]);
  const flat = doubles(2);
  world.bcast(world.rank === 0 ? column(2) : flat, 0);
  assertHolds(flat, world.rank === 0 ? [0, 0] : [21, 21]);
});
