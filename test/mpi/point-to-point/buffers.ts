import assert from 'node:assert/strict';
import { commSelf, DOUBLE, IN_PLACE, INT32, SUM } from 'node-mpi';
import type { Comm } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { ARRAY_KINDS, arrayOf } from '../../support/arrays.js';
import { blank, ints, ring } from '../../support/patterns.js';
import { skip, test } from '../../support/ranks.js';

function pass(world: Comm, sent, received) {
  const { next, previous } = ring(world);
  return world.sendrecv(sent, next, received, previous);
}

test('every typed array travels whole, and is counted in its elements', (world) => {
  for (const Kind of [...ARRAY_KINDS, Uint8ClampedArray]) {
    const received = new Kind(4);
    const status = pass(world, arrayOf(Kind, [1, 2, 127]), received);
    assertHas(status, { count: 3, bytes: 3 * Kind.BYTES_PER_ELEMENT });
    assert.deepEqual(received, arrayOf(Kind, [1, 2, 127, 0]));
  }
});

test('a view covers only its own part of the memory', (world) => {
  const received = blank(5);
  pass(world, ints(1, 2, 3, 4).subarray(1, 3), received.subarray(2, 4));
  assertHolds(received, [-1, -1, 2, 3, -1]);
  const text = Buffer.alloc(5);
  pass(world, Buffer.from('hello'), text);
  assert.equal(text.toString(), 'hello');
});

test('ArrayBuffer, SharedArrayBuffer and DataView are bytes', (world) => {
  const [shared, plain] = [new SharedArrayBuffer(3), new ArrayBuffer(5)];
  assertHas(pass(world, Uint8Array.of(1, 2, 3).buffer, shared), { count: 3 });
  assertHas(pass(world, shared, new DataView(plain, 1, 3)), { count: 3 });
  assertHolds(new Uint8Array(plain), [0, 1, 2, 3, 0]);
});

test('views on shared and WebAssembly memory are buffers', (world) => {
  const shared = new Int32Array(new SharedArrayBuffer(8)).fill(7);
  const wasm = new Int32Array(new WebAssembly.Memory({ initial: 1 }).buffer, 64, 2);
  pass(world, shared, wasm);
  assertHolds(wasm, [7, 7]);
});

test('a descriptor takes count items from an offset, and the rest may be anything', (world) => {
  const received = blank(6);
  const status = pass(
    world,
    { data: ints(0, 1, 2, 3, 4), offset: 1, count: 2 },
    { data: received, offset: 3 },
  );
  assertHas(status, { count: 2 });
  assertHolds(received, [-1, -1, -1, 1, 2, -1]);
});

test('the default count is as many items as fit', (world) => {
  using spaced = INT32.resized(0, 8);
  const received = blank(4);
  assertHas(pass(world, { data: ints(0, 1, 2, 3, 4), type: spaced }, received), { count: 3 });
  assertHolds(received, [0, 2, 4, -1]);
});

test('a descriptor can give bytes a type', (world) => {
  const received = new Float64Array(2);
  assertHas(pass(world, { data: Float64Array.of(1.5, 2.5).buffer, type: DOUBLE }, received), {
    count: 2,
  });
  assertHolds(received, [1.5, 2.5]);
});

test('an empty array is neither in place nor detached', (world) => {
  const received = blank(1);
  assertHolds(world.allreduce(ints(), ints(), SUM), []);
  assertHolds(world.allgather(ints()), []);
  const counts = range(world.size, (rank) => (rank === 0 ? 1 : 0));
  world.allgatherv(world.rank === 0 ? ints(5) : ints(), { data: received, counts });
  assertHolds(received, [5]);
});

test('a buffer that is used twice is read anew each time', (world) => {
  const descriptor = { data: ints(1, 2, 3), count: 1 };
  const received = blank(3);
  pass(world, descriptor, received);
  descriptor.data = ints(4, 5);
  descriptor.count = 2;
  pass(world, descriptor, received);
  assertHolds(received, [4, 5, -1]);
});

test('an output may not overlap an input', (world) => {
  const data = ints(1, 2, 3, 4);
  const self = commSelf();
  assertFails('MPI_ERR_BUFFER', () => pass(world, data.subarray(0, 3), data.subarray(2)));
  assertFails('MPI_ERR_BUFFER', () => world.allreduce(data, data, SUM), /IN_PLACE/);
  assertFails('MPI_ERR_BUFFER', () => self.gather(data.subarray(1, 3), data.subarray(0, 2), 0));
  assertHolds(data, [1, 2, 3, 4]);
  pass(world, data.subarray(0, 2), data.subarray(2));
  assertHolds(data, [1, 2, 1, 2]);
});

test('interleaved items of one array do not overlap', (world) => {
  using column = INT32.vector(2, 1, 2);
  const data = ints(1, -1, 2, -1);
  pass(world, { data, type: column, count: 1 }, { data, type: column, count: 1, offset: 1 });
  assertHolds(data, [1, 1, 2, 2]);
});

test('IN_PLACE and null are refused where they mean nothing', (world) => {
  for (const buffer of [IN_PLACE, null]) {
    assert.throws(() => world.send(buffer, 0), /send on rank/);
    assert.throws(() => world.bcast(buffer, 0), /bcast on rank/);
    assert.throws(() => world.allreduce(ints(1), buffer ?? [], SUM), /allreduce on rank/);
  }
});

test('a Float16Array can be moved, but not added up', (world) => {
  const { Float16Array } = globalThis;
  if (Float16Array === undefined) skip('this Node has no Float16Array');
  const received = new Float16Array(2);
  assertHas(pass(world, Float16Array.of(0.5, -2), received), { count: 2 });
  assertHolds(received, [0.5, -2]);
  assert.ok(world.allgather(received) instanceof Float16Array);
  assertFails('MPI_ERR_OP', () => world.allreduce(received, SUM), /Float16/);
});
