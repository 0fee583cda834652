// What JavaScript can do to an array while MPI has a pointer into it.
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { IN_PLACE, INT32, MpiError, Op, SUM, waitall, Win } from 'node-mpi';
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

const everyOther = (data: Float64Array) => ({ data, shape: [2], stride: [2] });

test('a strided view whose memory grows fails its own collective', async (world) => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const view = everyOther(new Float64Array(memory.buffer, 64, 4));
  const outcomes = [world.iallreduce(IN_PLACE, view, SUM), world.ibarrier()].map((request) =>
    request.done().catch((error) => error),
  );
  memory.grow(1);
  const [failure, status] = await Promise.all(outcomes);
  assertHas(failure, { code: 'MPI_ERR_BUFFER' });
  assert.match(failure.message, /^iallreduce/);
  assertHas(status, { cancelled: false });
});

test('a strided view of a resizable buffer is copied for a pending collective', (world) => {
  const memory = new ArrayBuffer(32, { maxByteLength: 64 });
  const data = new Float64Array(memory).fill(1);
  world.iallreduce(IN_PLACE, everyOther(data), SUM).wait();
  assertHolds(data, [world.size, 1, world.size, 1]);
  const request = world.iallreduce(IN_PLACE, everyOther(data), SUM);
  memory.resize(8);
  assertFails('MPI_ERR_BUFFER', () => request.wait());
});

test(
  'an error handler cannot take the array of a receive that polls',
  { ranks: 1, erroneous: true },
  async (world) => {
    using comm = world.dup();
    const data = blank(100);
    let handled = false;
    comm.setErrhandler(() => {
      handled = true;
      tryToTransfer(data);
    });
    // This makes blocking calls poll.
    const object = world.objects.irecv(0, 1);
    const pending = [comm.isend(ints(1, 2), 0)];
    comm.probe(0);
    const failure = comm
      .irecv(blank(1), 0)
      .done()
      .catch((error) => error);
    // The receive is the first to reach each number of requests, and so sets off the sweep.
    while (!handled) {
      const sending = world.isend(ints(7), 0, 2);
      world.recv(data, 0, 2);
      sending.wait();
      pending.push(world.irecv(blank(1), 0, 3));
    }
    assert.equal(data.length, 100);
    for (const request of pending.slice(1)) request.cancel();
    waitall(pending);
    await world.objects.isend(null, 0, 1);
    await object;
    assertHas(await failure, { code: 'MPI_ERR_TRUNCATE' });
  },
);
