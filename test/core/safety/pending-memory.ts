// What JavaScript can do to an array while MPI has a pointer into it.
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { INT32, MpiError, Op, waitall, Win } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { blank, ints, LARGE, ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

const survivors: unknown[] = [];

/** Collects garbage, then overwrites whatever memory that gave back. */
async function churn(): Promise<void> {
  for (const round of range(2)) {
    await nextTurn();
    globalThis.gc();
    range(8, () => new Uint8Array(LARGE).fill(100 + round));
  }
}

function tryToTransfer({ buffer }: ArrayBufferView): void {
  try {
    structuredClone(buffer, { transfer: [buffer] });
  } catch (error) {
    // Older versions of Node copy such a buffer instead.
    assert.equal(error.name, 'DataCloneError');
  }
}

test("an ignored request's temporary array lives until MPI has read it", async (world) => {
  const { next, previous } = ring(world);
  world.issend(new Uint8Array(LARGE).fill(1), next).free();
  using persistent = world.sendInit(new Uint8Array(LARGE).fill(2), next);
  await churn();
  world.barrier();
  persistent.start();
  const received = new Uint8Array(LARGE);
  for (const value of [1, 2]) {
    world.recv(received, previous);
    assert.ok(received.every((byte) => byte === value));
  }
  persistent.wait();
});

test("a completed request's array can be collected", { ranks: 1 }, async (world) => {
  const start = () => {
    const data = new Uint8Array(LARGE);
    return { array: new WeakRef(data.buffer), request: world.irecv(data) };
  };
  const { array, request } = start();
  world.send(new Uint8Array(LARGE), 0);
  request.wait();
  await churn();
  assert.equal(array.deref(), undefined);
  assertHas(request.wait(), { count: 0 });
});

test('temporary arrays are gone after a minor collection', { ranks: 1 }, async (world) => {
  const before = process.memoryUsage().arrayBuffers;
  for (let i = 0; i < 64; i++) {
    const [out, into] = [new Uint8Array(LARGE), new Uint8Array(LARGE)];
    waitall([world.irecv(into), world.isend(out, 0)]);
    globalThis.gc({ type: 'minor' });
  }
  await nextTurn();
  globalThis.gc({ type: 'minor' });
  assert.ok(process.memoryUsage().arrayBuffers - before < 32 * LARGE);
});

test('a transfer list cannot take the memory of a pending operation', (world) => {
  const { next, previous } = ring(world);
  // A whole number of WebAssembly pages, and not.
  for (const length of [LARGE, 1000]) {
    const [sent, received] = [new Uint8Array(length).fill(3), new Uint8Array(length)];
    const requests = [world.irecv(received, previous), world.issend(sent, next)];
    [sent, received].forEach(tryToTransfer);
    waitall(requests);
    assertHolds(received.subarray(length - 1), [3]);
  }
});

test('an array of a blocking call can be transferred afterwards, and is then refused', (world) => {
  const data = new Int32Array(100);
  world.bcast(data, 0);
  tryToTransfer(data);
  assert.equal(data.length, 0);
  for (const buffer of [data, data.buffer, { data, count: 0 }]) {
    assertFails('MPI_ERR_BUFFER', () => world.bcast(buffer, 0), /detached/);
  }
});

// Node detaches it at exit, which is where this case would fail.
test("a window's memory can be in a pending operation, and outlive the job", (world) => {
  using win = Win.allocate(world, Int32Array, 4);
  survivors.push(win.data.fill(7));
  const request = world.isend(win.data, world.rank);
  tryToTransfer(win.data);
  assertHas(world.recv(blank(4), world.rank), { count: 4 });
  request.wait();
});

test('a resizable ArrayBuffer serves blocking calls only, at its current length', (world) => {
  const memory = new ArrayBuffer(8, { maxByteLength: 64 });
  const data = new Int32Array(memory);
  assertFails('MPI_ERR_BUFFER', () => world.irecv(data), /resizable/);
  assertFails('MPI_ERR_BUFFER', () => world.ibcast(memory, 0), /resizable/);
  assertFails('MPI_ERR_BUFFER', () => world.sendInit(data, 0), /resizable/);
  for (const length of [2, 1, 16]) {
    memory.resize(4 * length);
    assertHas(world.sendrecv(data, world.rank, blank(16), world.rank), { count: length });
  }
});

test('a growable SharedArrayBuffer may grow under a pending operation', (world) => {
  const memory = new SharedArrayBuffer(4, { maxByteLength: LARGE });
  const request = world.irecv(new Int32Array(memory), world.rank);
  memory.grow(LARGE);
  world.send(ints(5), world.rank);
  request.wait();
  assert.equal(new Int32Array(memory)[0], 5);
});

test('growing a WebAssembly memory under a pending operation is reported', (world) => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const request = world.irecv(new Int32Array(memory.buffer, 0, 1), world.rank);
  using persistent = world.sendInit(new Int32Array(memory.buffer, 8, 1), world.rank);
  memory.grow(1);
  world.send(ints(5), world.rank);
  assertFails('MPI_ERR_BUFFER', () => request.wait(), /WebAssembly/);
  assertFails('MPI_ERR_BUFFER', () => persistent.start(), /WebAssembly/);
});

test('a WebAssembly memory can grow once its operations have completed', (world) => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  world.ibcast(new Int32Array(memory.buffer), 0).wait();
  memory.grow(1);
  assert.equal(memory.buffer.byteLength, 2 * 65_536);
});

test("a user op cannot take away its own reduction's memory", { minRanks: 2 }, (world) => {
  const [mine, total] = [new Int32Array(LARGE).fill(1), new Int32Array(LARGE)];
  using op = Op.create((input: Int32Array, inout: Int32Array) => {
    [mine, total].forEach(tryToTransfer);
    for (let i = 0; i < inout.length; i++) inout[i] += input[i];
  });
  world.allreduce(mine, total, op);
  assertHolds(total.subarray(-1), [world.size]);
});

test("a descriptor's getter cannot pull the other buffer out from under a call", (world) => {
  for (const length of [4, LARGE]) {
    const sent = new Int32Array(length);
    world.sendrecv(sent, world.rank, blank(length), world.rank);
    const treacherous = {
      type: INT32,
      get data() {
        tryToTransfer(sent);
        return blank(length);
      },
    };
    assert.throws(() => world.sendrecv(sent, world.rank, treacherous, world.rank), MpiError);
  }
});
