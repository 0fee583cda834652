import assert from 'node:assert/strict';
import { commSelf, GROUP_EMPTY, NO_OP, REPLACE, SUM, Win, type Intracomm } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { locked, next, previous, testEachFlavor } from './support.js';

function groupOf(world: Intracomm, ...ranks: number[]) {
  using all = world.group();
  return all.incl(ranks);
}

const outOfOrder = (call: () => unknown, advice: RegExp) =>
  assertFails('MPI_ERR_RMA_SYNC', call, advice);

testEachFlavor('fences with true assertions complete accesses as plain ones do', (world, make) => {
  using win = make(Int32Array, 1);
  win.fence({ noPrecede: true, noStore: true });
  win.put(Int32Array.of(world.rank + 1), next(world));
  win.fence({ noSucceed: true, noPut: true, noStore: false });
  assert.equal(win.data[0], previous(world) + 1);
  outOfOrder(() => win.put(new Int32Array(1), 0), /no epoch is open/);
});

testEachFlavor('wait returns when the puts of the posted group have arrived', (world, make) => {
  using win = make(Int32Array, 1);
  using origins = groupOf(world, previous(world));
  using targets = groupOf(world, next(world));
  for (let round = 1; round <= 3; round++) {
    win.post(origins);
    win.start(targets);
    const value = Int32Array.of(10 * round + world.rank);
    win.put(value, next(world));
    win.complete();
    value[0] = -1;
    win.wait();
    assert.equal(win.data[0], 10 * round + previous(world));
  }
});

testEachFlavor('test is false until the origin has completed', (world, make) => {
  using win = make(Int32Array, 1);
  using origins = groupOf(world, previous(world));
  using targets = groupOf(world, next(world));
  win.post(origins, { noCheck: true });
  assert.equal(win.test(), false);
  world.barrier();
  win.start(targets, { noCheck: true });
  win.put(Int32Array.of(9), next(world));
  win.complete();
  while (!win.test());
  assert.equal(win.data[0], 9);
  outOfOrder(() => win.test(), /Call post/);
});

testEachFlavor('an exclusive lock keeps a read and a write together', (world, make) => {
  using win = make(Int32Array, 2);
  const value = new Int32Array(1);
  for (let i = 0; i < 25; i++) {
    win.lock(0, 'exclusive');
    win.get(value, 0, 1);
    win.flush(0);
    value[0]++;
    win.put(value, 0, 1);
    win.unlock(0);
  }
  locked(world, win, () => win.get(value, 0, 1));
  assert.equal(value[0], 25 * world.size);
});

testEachFlavor('all ranks can hold shared locks on several ranks at once', (world, make) => {
  using win = make(Int32Array, 1);
  const all = range(world.size);
  for (const rank of all) win.lock(rank, 'shared');
  for (const rank of all) win.fetchAndOp(1, rank, 0, SUM);
  world.barrier();
  for (const rank of all) assert.equal(win.fetchAndOp(0, rank, 0, NO_OP), world.size);
  for (const rank of all) win.unlock(rank);
});

testEachFlavor('after flush or flushAll, a put is at its target', (world, make) => {
  using win = make(Int32Array, 2);
  win.lockAll({ noCheck: true });
  [() => win.flush(next(world)), () => win.flushAll()].forEach((flush, at) => {
    win.put(Int32Array.of(5 + at), next(world), at);
    flush();
    world.barrier();
    win.sync();
    assert.equal(win.data[at], 5 + at);
  });
  win.unlockAll();
});

testEachFlavor('after a local flush, a get has arrived and a buffer is free', (world, make) => {
  using win = make(Int32Array, 3);
  win.data[2] = 8;
  locked(world, win, () => {
    [() => win.flushLocal(next(world)), () => win.flushLocalAll()].forEach((flush, at) => {
      const [out, into] = [Int32Array.of(5 + at), new Int32Array(1)];
      win.accumulate(out, next(world), at, REPLACE);
      win.get(into, next(world), 2);
      flush();
      assert.equal(into[0], 8);
      out[0] = -1;
    });
  });
  assertHolds(win.data, [5, 6, 8]);
});

testEachFlavor('one window goes from fences to locks to posts and back', (world, make) => {
  using win = make(Int32Array, 1);
  using all = win.group();
  const add = () => win.accumulate(Int32Array.of(1), next(world), 0, SUM);
  win.fence();
  add();
  win.fence();
  win.lock(next(world));
  add();
  win.unlock(next(world));
  world.barrier();
  win.fence();
  win.post(all);
  win.start(all);
  add();
  win.complete();
  win.wait();
  win.fence();
  add();
  win.fence();
  assert.equal(win.data[0], 4);
});

test('a call outside its epoch is refused, with the call that is missing', (world) => {
  using win = Win.create(world, new Int32Array(1));
  const one = new Int32Array(1);
  outOfOrder(() => win.get(one, 0), /Call fence\(\), lock\(\), lockAll\(\) or start\(\)/);
  for (const call of [win.flush, win.flushLocal, win.flushAll, win.flushLocalAll, win.sync]) {
    outOfOrder(() => call.call(win, 0), /nothing is locked/);
  }
  outOfOrder(() => win.unlock(0), /nothing is locked/);
  outOfOrder(() => win.unlockAll(), /lockAll/);
  outOfOrder(() => win.complete(), /Call start/);
  outOfOrder(() => win.wait(), /Call post/);
});

test('an epoch must be closed before another opens, or the window is freed', (world) => {
  using win = Win.create(world, new Int32Array(1));
  const one = new Int32Array(1);
  const others = [
    () => win.lockAll(),
    () => win.start(GROUP_EMPTY),
    () => win.fence({ noPrecede: true }),
    () => win.free(),
  ];
  win.fence();
  win.get(one, 0);
  for (const call of [...others, () => win.lock(0), () => win.post(GROUP_EMPTY)]) {
    outOfOrder(call, /the last fence/);
  }
  outOfOrder(() => win.rget(one, 0), /nothing is locked/);
  outOfOrder(() => win.fetchAndOp(1, 0, 0, SUM), /nothing is locked/);
  win.fence();

  win.lock(0, 'shared');
  for (const call of others) outOfOrder(call, /Call unlock\(0\)/);
  outOfOrder(() => win.lock(0, 'shared'), /locked already/);
  if (world.size > 1) outOfOrder(() => win.get(one, 1), /Call lock\(1\)/);
  win.unlock(0);

  win.lockAll();
  for (const call of [...others, () => win.unlock(0)]) outOfOrder(call, /Call unlockAll/);
  win.unlockAll();

  win.start(GROUP_EMPTY);
  for (const call of others) outOfOrder(call, /Call complete/);
  outOfOrder(() => win.get(one, 0), /not in the group/);
  win.complete();

  win.post(GROUP_EMPTY);
  for (const call of [() => win.post(GROUP_EMPTY), ...others.slice(2)]) {
    outOfOrder(call, /Call wait/);
  }
  win.wait();
});

test('a wrong assertion, kind of lock or group is refused', (world) => {
  using win = Win.create(commSelf(), new Int32Array(1));
  assertFails('MPI_ERR_ARG', () => win.fence({ noCheck: true } as never), /no option 'noCheck'/);
  assert.throws(() => win.lockAll({ noCheck: 1 } as never), TypeError);
  assertFails('MPI_ERR_ARG', () => win.lock(0, 'read' as never), /'shared' or 'exclusive'/);
  assertFails('MPI_ERR_RANK', () => win.lock(1));
  if (world.size === 1) return;
  using stranger = groupOf(world, next(world));
  assertFails('MPI_ERR_GROUP', () => win.start(stranger), /^start on .* not in the window/);
  assertFails('MPI_ERR_GROUP', () => win.post(stranger));
});
