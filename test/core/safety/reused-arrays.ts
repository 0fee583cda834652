// An array that comes again and again takes a shorter way to MPI. Every rule must hold there too.
import assert from 'node:assert/strict';
import {
  Datatype,
  DOUBLE,
  INT32,
  MAX,
  MpiError,
  Op,
  PROC_NULL,
  reduceLocal,
  startall,
  SUM,
  waitall,
  Win,
} from 'node-mpi';
import { ARRAY_KINDS, arrayOf } from '../../support/arrays.js';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { blank, ints, ring, sum, worn } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

function detach({ buffer }: ArrayBufferView): void {
  structuredClone(buffer, { transfer: [buffer] });
}

test('reused arrays of every kind travel whole, in turn', (world) => {
  const { next, previous } = ring(world);
  const pairs = ARRAY_KINDS.map((kind) => [
    worn(world, arrayOf(kind, [9, 1, 2, 3, 9]).subarray(1, 4)),
    worn(world, arrayOf(kind, [7, 7, 7, 7, 7])),
  ]);
  for (let round = 0; round < 3; round++) {
    for (const [out, into] of pairs) {
      into.set(arrayOf(into.constructor, [7, 7, 7]));
      const sending = world.isend(out, next, round);
      const status = round === 0 ? world.recv(into) : world.irecv(into).wait();
      sending.wait();
      assertHas(status, { source: previous, tag: round, count: 3, bytes: out.byteLength });
      assertHolds(Array.from(into, Number), [1, 2, 3, 7, 7]);
      world.barrier();
    }
  }
});

test('a call that takes part of a reused array does not shorten the next', (world) => {
  const [mine, all] = [worn(world, ints(world.rank)), worn(world, blank(world.size + 2))];
  world.allgather(mine, all);
  assertHolds(all, [...range(world.size), -1, -1]);
  const long = new Int32Array(all.length).fill(4);
  world.sendrecv(long, world.rank, all, world.rank);
  assertHolds(all, long);
  world.sendrecv(mine, world.rank, { data: all, offset: 1 }, world.rank);
  world.sendrecv(ints(8), world.rank, all, world.rank);
  assertHolds(all.subarray(0, 3), [8, world.rank, 4]);
});

test('reused arrays are checked in a reduction', (world) => {
  const memory = ints(1, 2, 3, 4, 5);
  const [low, middle, high] = [0, 1, 2].map((at) => worn(world, memory.subarray(at, at + 2)));
  const [short, floats] = [worn(world, blank(1)), worn(world, new Float32Array(2))];
  const freed = Op.elementwise(Math.max);
  freed.free();
  for (let round = 0; round < 2; round++) {
    assertFails('MPI_ERR_BUFFER', () => world.allreduce(low, middle, SUM), /overlap/);
    assertFails('MPI_ERR_COUNT', () => world.allreduce(low, short, SUM));
    assertFails('MPI_ERR_TYPE', () => world.allreduce(low, floats, SUM));
    world.allreduce(low, high, SUM);
    assertFails('MPI_ERR_OP', () => world.allreduce(low, high, freed));
    assertHolds(memory, [1, 2, world.size, 2 * world.size, 5]);
  }
});

test(
  'reductions mind a part of a shared window that is not aligned',
  { ranks: 2, erroneous: true },
  (world) => {
    using win = Win.allocateShared(world, Uint8Array, world.rank === 0 ? 4 : 8200);
    if (world.rank === 0) return;
    const { buffer } = win.data;
    const [ones, total] = [worn(world, new Float64Array(1024).fill(1)), new Float64Array(1024)];
    const misaligned = worn(world, new Float64Array(buffer, 0, 1024));
    assertFails(
      'MPI_ERR_BUFFER',
      () => world.allreduce(misaligned, worn(world, total), SUM),
      /multiple of 8/,
    );
    using op = Op.elementwise((a: number, b: number) => a + b);
    const items = new DataView(buffer, 4, 8192);
    items.setFloat64(8, 2, true);
    reduceLocal(ones, { data: win.data, offset: 4, type: DOUBLE, count: 1024 }, op);
    assert.equal(items.getFloat64(8, true), 3);
  },
);

test('reused unsigned arrays get the mended reductions too', { minRanks: 2 }, (world) => {
  const mine = worn(world, Uint8Array.of(world.rank === 0 ? 255 : 1));
  const highest = worn(world, new Uint8Array(1));
  for (let round = 0; round < 2; round++) assertHolds(world.allreduce(mine, highest, MAX), [255]);
});

test('a broadcast alternates between reused arrays', (world) => {
  const [own, other] = [worn(world, ints(world.rank)), worn(world, blank(1))];
  const seen = range(2 * world.size, (i) => {
    const root = i % world.size;
    return world.bcast(root === world.rank ? own : other, root)[0];
  });
  assertHolds(seen, [...range(world.size), ...range(world.size)]);
  assert.equal(world.allreduce(own[0], SUM), sum(range(world.size)));
});

test('a reused array that has been transferred is refused', (world) => {
  const spare = blank(100);
  for (const call of [
    (data) => world.send(data, world.rank),
    (data) => world.recv(data),
    (data) => world.isend(data, world.rank),
    (data) => world.irecv(data),
    (data) => world.bcast(data, 0),
    (data) => world.allreduce(data, spare, SUM),
  ]) {
    const data = worn(world, blank(100));
    detach(data);
    assertFails('MPI_ERR_BUFFER', () => call(data), /detached/);
  }
});

test('a reused view of a WebAssembly memory is refused once that has grown', (world) => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const data = worn(world, new Int32Array(memory.buffer, 0, 1));
  world.irecv(data, PROC_NULL).wait();
  const request = world.irecv(data, world.rank);
  memory.grow(1);
  world.send(ints(5), world.rank);
  assertFails('MPI_ERR_IN_STATUS', () => waitall([request]), /WebAssembly/);
  assertFails('MPI_ERR_BUFFER', () => world.irecv(data), /detached/);
});

test('a reused array is pinned by its first nonblocking call', (world) => {
  const data = worn(world, blank(100));
  const request = world.irecv(data, world.rank);
  try {
    detach(data);
  } catch (error) {
    assert.equal(error.name, 'DataCloneError');
  }
  world.send(ints(5), world.rank);
  request.wait();
  assert.equal(data[0], 5);
});

test('a reused array that follows its buffer is taken at its current length', (world) => {
  const resizable = new ArrayBuffer(16, { maxByteLength: 64 });
  const growable = new SharedArrayBuffer(4, { maxByteLength: 64 });
  const [shrinking, growing] = [resizable, growable].map((memory) =>
    worn(world, new Int32Array(memory)),
  );
  resizable.resize(8);
  growable.grow(12);
  assertHas(world.sendrecv(shrinking, world.rank, blank(16), world.rank), { count: 2 });
  assertHas(world.sendrecv(growing, world.rank, blank(16), world.rank), { count: 3 });
  assertFails('MPI_ERR_BUFFER', () => world.irecv(shrinking), /resizable/);
});

test("a descriptor's getter cannot pull a reused array out from under a call", (world) => {
  const sent = worn(world, blank(100));
  const treacherous = {
    type: INT32,
    get data() {
      detach(sent);
      return blank(100);
    },
  };
  assert.throws(() => world.sendrecv(sent, world.rank, treacherous, world.rank), MpiError);
});

test('thousands of starts each report their own status', (world) => {
  const [out, into] = [ints(0), blank(1)];
  using sending = world.sendInit(out, world.rank, 3);
  using receiving = world.recvInit(into, world.rank);
  for (let i = 0; i < 2000; i++) {
    out[0] = i;
    const started = startall([receiving, sending]);
    const [status] = waitall(i % 2 === 0 ? started : [receiving, sending]);
    assert.deepEqual([status.tag, status.count, into[0]], [3, 1, i]);
  }
});

test('a RecordArray is refused once its type has been freed, however lately it was sent', (world) => {
  const Point = Datatype.record({ x: DOUBLE, y: DOUBLE });
  const [out, into] = [Point.array(2), Point.array(2)];
  world.sendrecv(out, world.rank, into, world.rank);
  Point.free();
  using heir = INT32.contiguous(2);
  assertFails('MPI_ERR_TYPE', () => world.sendrecv(out, world.rank, into, world.rank), /freed/);
  const retyped = [out, into].map((data) => ({ data, type: heir }));
  assertHas(world.sendrecv(retyped[0], world.rank, retyped[1], world.rank), { count: 4 });
});

test('a call that is refused inside a user op leaves a reused array its type', (world) => {
  const [out, into] = [worn(world, Float64Array.of(1, 2)), new Float64Array(2)];
  using op = Op.elementwise((a: number, b: number) => {
    assert.throws(() => world.send(new Uint8Array(3), world.rank), MpiError);
    return a + b;
  });
  world.sendrecv(out, world.rank, into, world.rank);
  reduceLocal(out, into, op);
  world.sendrecv(out, world.rank, into, world.rank);
  assertHolds(into, [1, 2]);
});
