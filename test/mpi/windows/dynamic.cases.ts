import assert from 'node:assert/strict';
import { INT32, SUM, Win, type Intracomm } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { fenced, locked, next, previous, survives } from './support.js';

const addressAtNext = (world: Intracomm, own: number) =>
  world.allgather(Float64Array.of(own))[next(world)];

test('an attached array is reached at the address that attach gave', (world) => {
  using win = Win.createDynamic(world);
  const array = Int32Array.of(1, 2, 3);
  const address = addressAtNext(world, win.attach(array));
  const first = new Int32Array(1);
  fenced(win, () => {
    win.get(first, next(world), address);
    win.put(Int32Array.of(world.rank + 10), next(world), address + 4);
  });
  locked(world, win, () => {
    assert.equal(win.fetchAndOp(4, next(world), address + 8, SUM, { type: INT32 }), 3);
  });
  assertHolds([first[0], ...array], [1, 1, previous(world) + 10, 7]);
  win.detach(array);
});

test('an address outside every attached array is refused', (world) => {
  using win = Win.createDynamic(world);
  const whole = new Uint8Array(64);
  const address = addressAtNext(world, win.attach(whole.subarray(16, 32)));
  const two = Uint8Array.of(1, 1);
  locked(world, win, () => {
    for (const at of [0, address - 1, address + 15, address + 4096, 2 ** 53 - 1]) {
      assertFails('MPI_ERR_RMA_RANGE', () => win.put(two, next(world), at), /no array that rank/);
    }
    win.put(two, next(world), address + 14);
  });
  assertHolds(
    whole,
    range(64, (i) => Number(i === 30 || i === 31)),
  );
});

test('an origin sees each attach and detach within one epoch', (world) => {
  using win = Win.createDynamic(world);
  const arrays = range(20, () => new Float64Array(3));
  win.lockAll();
  const addresses = arrays.map((array, i) => {
    const address = addressAtNext(world, win.attach(array));
    win.put(Float64Array.of(i), next(world), address + 16);
    return address;
  });
  win.flushAll();
  world.barrier();
  win.sync();
  arrays.forEach((array, i) => i % 2 === 0 && win.detach(array));
  world.barrier();
  addresses.forEach((address, i) => {
    const put = () => win.put(Float64Array.of(-1), next(world), address);
    if (i % 2 === 0) assertFails('MPI_ERR_RMA_RANGE', put);
    else put();
  });
  win.unlockAll();
  locked(world, win, () => {});
  arrays.forEach((array, i) => assertHolds(array, [i % 2 === 0 ? 0 : -1, 0, i]));
});

test('an array stays reachable while its owner attaches and detaches others', (world) => {
  using win = Win.createDynamic(world);
  const counter = new Int32Array(1);
  const address = addressAtNext(world, win.attach(counter));
  locked(world, win, () => {
    for (let i = 0; i < 50; i++) {
      const other = new Uint8Array(1 << 16);
      win.attach(other);
      assert.equal(win.fetchAndOp(1, next(world), address, SUM, { type: INT32 }), i);
      win.detach(other);
    }
  });
  assert.equal(counter[0], 50);
});

test('an empty, overlapping or unknown array is refused', (world) => {
  using win = Win.createDynamic(world);
  const array = new Int32Array(4);
  win.attach(array);
  assertFails('MPI_ERR_SIZE', () => win.attach(new Int32Array(0)));
  assertFails('MPI_ERR_RMA_ATTACH', () => win.attach(array.subarray(3)), /overlaps/);
  assertFails('MPI_ERR_RMA_ATTACH', () => win.detach(array.subarray(0)));
  win.detach(array);
  assertFails('MPI_ERR_RMA_ATTACH', () => win.detach(array));
});

test('a detached array is kept only while an access may be on its way', async (world) => {
  using win = Win.createDynamic(world);
  const reference = new WeakRef(new Int32Array(4));
  const address = addressAtNext(world, win.attach(reference.deref()!));
  win.fence();
  win.put(Int32Array.of(1), next(world), address);
  world.barrier();
  assert.equal(await survives(reference), true);
  win.fence();
  win.detach(reference.deref()!);
  world.barrier();
  win.fence();
  assert.equal(await survives(reference), false);
});

test('an array that is detached under an access outlasts it', async (world) => {
  using win = Win.createDynamic(world);
  const reference = new WeakRef(new Int32Array(4));
  const address = addressAtNext(world, win.attach(reference.deref()!));
  win.lockAll();
  win.rput(Int32Array.of(1), next(world), address).wait();
  world.barrier();
  win.detach(reference.deref()!);
  assert.equal(await survives(reference), true);
  win.unlockAll();
});
