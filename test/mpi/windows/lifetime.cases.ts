import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { SUM, Win } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { collect, fenced, next, previous, survives, testEachFlavor } from './support.js';

function tryToTransfer({ buffer }: ArrayBufferView): void {
  try {
    structuredClone(buffer, { transfer: [buffer as ArrayBuffer] });
  } catch (error) {
    // Newer versions of Node refuse, where older ones copy.
    assert.equal((error as Error).name, 'DataCloneError');
  }
}

testEachFlavor('the arrays of a freed window stay usable, and reach no other', (world, make) => {
  const win = make(Float64Array, 5000);
  const arrays = [win.data, win.flavor === 'shared' ? win.sharedQuery(next(world)) : win.data];
  fenced(win, () => win.put(new Float64Array(5000).fill(3), next(world)));
  win.free();
  using later = make(Float64Array, 5000);
  collect();
  for (const array of arrays) assertHolds(array, new Float64Array(5000).fill(3));
  world.barrier();
  for (const array of arrays) array.fill(-1);
  world.barrier();
  assertHolds(later.data, new Float64Array(5000));
});

testEachFlavor("a send from a window's array survives the window", (world, make) => {
  const win = make(Float64Array, 50_000);
  const request = world.isend(win.data.fill(world.rank), next(world));
  win.free();
  collect();
  const into = new Float64Array(50_000);
  world.recv(into, previous(world));
  request.wait();
  assert.deepEqual(into, new Float64Array(50_000).fill(previous(world)));
});

testEachFlavor("a window's array cannot be transferred", (world, make) => {
  using win = make(Int32Array, 4);
  tryToTransfer(win.data);
  fenced(win, () => win.put(Int32Array.of(1, 2, 3, 4), next(world)));
  assertHolds(win.data, [1, 2, 3, 4]);
});

test('every use of a freed window throws, but a second free does nothing', (world) => {
  const win = Win.allocateShared(world, Int32Array, 1);
  win.free();
  win.free();
  const one = new Int32Array(1);
  for (const use of [
    () => win.data,
    () => win.model,
    () => win.sharedQuery(0),
    () => win.put(one, 0),
    () => win.fetchAndOp(1, 0, 0, SUM),
    () => win.fence(),
    () => win.lock(0),
    () => win.group(),
  ]) {
    assertFails('MPI_ERR_WIN', use, /the window has been freed/);
  }
});

test('an exposed array is kept until its window is freed, and no longer', async (world) => {
  const win = Win.create(world, new Int32Array(100));
  const reference = new WeakRef(win.data);
  assert.equal(await survives(reference), true);
  win.free();
  assert.equal(await survives(reference), false);
});

test('the array of an access is kept until a call completes that access', async (world) => {
  using win = Win.create(world, new Int32Array(100));
  using all = win.group();
  const rank = next(world);
  const epochs: [open: () => void, complete: () => void, close?: () => void][] = [
    [() => win.fence(), () => win.fence()],
    [() => win.lock(rank), () => win.unlock(rank)],
    [() => win.lockAll(), () => win.unlockAll()],
    [() => win.lockAll(), () => win.flush(rank), () => win.unlockAll()],
    [() => win.lockAll(), () => win.flushLocalAll(), () => win.unlockAll()],
    [() => (win.post(all), win.start(all)), () => win.complete(), () => win.wait()],
  ];
  const temporary = (use: (array: Int32Array) => void) => {
    // Larger than the arrays whose addresses are remembered between calls.
    const array = new Int32Array(20_000);
    use(array);
    return new WeakRef(array);
  };
  for (const [open, complete, close] of epochs) {
    open();
    const reference = temporary((data) => win.put({ data, count: 100 }, rank));
    assert.equal(await survives(reference), true);
    complete();
    assert.equal(await survives(reference), false);
    close?.();
    world.barrier();
  }
});

test('the array of an access cannot be transferred, and one that can shrink is refused', (world) => {
  using win = Win.create(world, Int32Array.of(6));
  const into = new Int32Array(1);
  const resizable = new Int32Array(new ArrayBuffer(4, { maxByteLength: 8 }));
  fenced(win, () => {
    win.get(into, next(world));
    tryToTransfer(into);
    assertFails('MPI_ERR_BUFFER', () => win.get(resizable, 0), /resizable/);
  });
  assertHolds(into, [6]);
});

test('a WebAssembly memory that grows under an access or a window is reported', (world) => {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 4 });
  using plain = Win.create(world, new Int32Array(1));
  plain.fence();
  plain.get(new Int32Array(memory.buffer, 0, 1), next(world));
  memory.grow(1);
  assertFails('MPI_ERR_BUFFER', () => plain.fence(), /detached while the window used it/);
  using exposed = Win.create(world, new Int32Array(memory.buffer, 0, 1));
  memory.grow(1);
  assertFails('MPI_ERR_BUFFER', () => exposed.fence(), /detached while the window used it/);
});

test('a loop that never yields gives back the shared memory of its windows', (world) => {
  const sharedMappings = () => readFileSync('/proc/self/maps', 'utf8').split(' rw-s ').length;
  const cycle = () => {
    Win.allocate(world, Uint8Array, 4096).free();
    globalThis.gc!();
  };
  range(2).forEach(cycle);
  const before = sharedMappings();
  range(6).forEach(cycle);
  assert.ok(sharedMappings() <= before);
});
