import assert from 'node:assert/strict';
import { SUM, waitall } from 'node-mpi';
import { assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';

test('every copy of a grid orders its neighbors as the standard says', { ranks: 2 }, (world) => {
  using grid = world.cartCreate([2, 1], { periods: [true, true] });
  const { comm, request } = grid.idup();
  request.wait();
  using later = comm;
  using copy = later.dup();
  const [own, other] = [10 * world.rank, 10 * (1 - world.rank)];
  const out = Int32Array.from(range(4, (i) => own + i));
  for (const each of [grid, later, copy]) {
    const [now, then] = [new Int32Array(4), new Int32Array(4)];
    each.neighborAlltoall(out, now);
    each.ineighborAlltoall(out, then).wait();
    for (const got of [now, then]) assertHolds(got, [other + 1, other, own + 3, own + 2]);
  }
});

test('no nonblocking call waits for an idup that other ranks have not begun', (world) => {
  const go = new Int32Array(1);
  const last = world.size - 1;
  if (world.rank !== last) world.recv(go, last);
  const [sum, all] = [new Int32Array(1), new Int32Array(world.size)];
  const mine = Int32Array.of(world.rank);
  const counts = range(world.size, () => 1);
  const first = world.idup();
  const early = world.iallreduce(mine, sum, SUM);
  const second = world.idup();
  const late = world.iallgatherv(mine, { data: all, counts });
  if (world.rank === last) range(last).forEach((rank) => world.send(go, rank));
  waitall([late, second.request, early, first.request]);
  assertHolds(all, range(world.size));
  assert.equal(sum[0], (last * world.size) / 2);
  for (const { comm } of [first, second]) {
    assert.equal(comm.allreduce(1, SUM), world.size);
    comm.free();
  }
});

test('a collective behind an idup goes on while its rank blocks elsewhere', (world) => {
  using other = world.dup();
  const { comm, request } = world.idup();
  const behind = world.ibarrier();
  if (world.rank === 0) behind.wait();
  other.barrier();
  waitall([request, behind]);
  comm.free();
});
