import assert from 'node:assert/strict';
import * as mpi from 'node-mpi';
import { Datatype, DOUBLE, INT32, MAXLOC, NO_OP, Op, REPLACE, SUM, Win } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { suffers } from '../../support/versions.js';
import { fenced, locked, next, testEachFlavor, usesOpenMpi4Rdma, usesRdma } from './support.js';

testEachFlavor('a counter raised by fetchAndOp from all ranks is exact', (world, make) => {
  const rounds = 200;
  for (const [Elements, one] of [
    [Int32Array, 1],
    [Float64Array, 1],
    [BigInt64Array, 1n],
  ]) {
    using win = make(Elements, 2);
    const tickets = new Float64Array(rounds);
    locked(world, win, () => {
      for (let i = 0; i < rounds; i++) tickets[i] = Number(win.fetchAndOp(one, 0, 1, SUM));
    });
    assertHolds(world.allgather(tickets).sort(), range(rounds * world.size));
    assert.equal(Number(win.data[1]), world.rank === 0 ? rounds * world.size : 0);
  }
});

testEachFlavor('fetchAndOp with arrays works between fences', (world, make) => {
  using win = make(Int32Array, 2);
  win.data.set([10, 20]);
  const [old, read] = [new Int32Array(1), new Int32Array(1)];
  fenced(win, () => {
    win.fetchAndOp(Int32Array.of(5), old, next(world), 0, SUM);
    win.fetchAndOp(null, read, next(world), 1, NO_OP);
  });
  assertHolds([old[0], read[0], ...win.data], [10, 20, 15, 20]);
});

testEachFlavor('accumulates from one rank are applied in order', (world, make) => {
  using win = make(Float64Array, 3);
  const [before, after] = [new Float64Array(2), new Float64Array(2)];
  fenced(win, () => {
    win.accumulate(Float64Array.of(1, 2), next(world), 1, REPLACE);
    win.getAccumulate(Float64Array.of(10, 10), before, next(world), 1, mpi.PROD);
    win.getAccumulate(null, after, next(world), 1, NO_OP);
  });
  assertHolds([...before, ...after, ...win.data], [1, 2, 10, 20, 0, 10, 20]);
});

testEachFlavor('getAccumulate returns every old value, at any length', (world, make) => {
  using win = make(Int32Array, 2100);
  const old = Int32Array.from(range(2100));
  for (const length of [2, 512, 513, 514, 1025, 1027, 2100]) {
    const [plain, requested] = [new Int32Array(length), new Int32Array(length)];
    win.data.set(old);
    locked(world, win, () => {
      win.getAccumulate(old.subarray(0, length), plain, next(world), 0, SUM);
      win.rgetAccumulate(null, requested, next(world), 0, NO_OP).wait();
      assertHolds(
        requested,
        range(length, (i) => 2 * i),
      );
    });
    assertHolds(plain, range(length));
  }
});

testEachFlavor('accumulates from all ranks to the same elements add up', (world, make) => {
  using win = make(Int32Array, 100);
  const ones = new Int32Array(100).fill(1);
  locked(world, win, () => range(30).forEach(() => win.accumulate(ones, 0, 0, SUM)));
  assertHolds(win.data, new Int32Array(100).fill(world.rank === 0 ? 30 * world.size : 0));
});

const SERIAL: Record<string, (a: bigint, b: bigint) => bigint | boolean> = {
  MAX: (a, b) => (a > b ? a : b),
  MIN: (a, b) => (a < b ? a : b),
  SUM: (a, b) => a + b,
  PROD: (a, b) => a * b,
  BAND: (a, b) => a & b,
  BOR: (a, b) => a | b,
  BXOR: (a, b) => a ^ b,
  LAND: (a, b) => a !== 0n && b !== 0n,
  LOR: (a, b) => a !== 0n || b !== 0n,
  LXOR: (a, b) => (a !== 0n) !== (b !== 0n),
  REPLACE: (a) => a,
};

testEachFlavor('every op on every integer type is exact, or is refused', (world, make) => {
  using win = make(Uint8Array, 2 * 72 * 8);
  const narrow = [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array];
  const refused = new Set<string>();
  for (const Elements of [...narrow, BigInt64Array, BigUint64Array]) {
    const bits = 8 * Elements.BYTES_PER_ELEMENT;
    const store = (n: bigint) => (bits === 64 ? n : Number(BigInt.asIntN(bits, n)));
    const half = 1n << BigInt(bits - 1);
    const edges = [0n, 1n, -1n, half - 1n, half, half / 2n + 1n];
    const out = Elements.from(range(72), (i: number) => store(edges[i % 6]));
    const old = Elements.from(range(72), (i: number) => store(edges[Math.floor(i / 6) % 6]));
    const [together, singly] = [0, 72 * 8].map(
      (at) => new Elements(win.data.buffer, win.data.byteOffset + at, 72),
    );
    for (const [name, combine] of Object.entries(SERIAL)) {
      const op = mpi[name];
      const expected = out.map((a, i: number) => store(BigInt(combine(BigInt(a), BigInt(old[i])))));
      const tried = (access: () => void) => {
        try {
          access();
          return expected;
        } catch (error) {
          assert.equal(error.code, 'MPI_ERR_UNSUPPORTED_OPERATION');
          assert.match(
            error.message,
            new RegExp(`correct (${name} on .*${bits}-bit|form of this op)`),
          );
          refused.add(`${name} ${Elements.name}`);
          return old;
        }
      };
      together.set(old);
      singly.set(old);
      win.fence();
      const first = tried(() => win.accumulate(out, next(world), 0, op));
      // The edge values come round again after 36.
      const second = tried(() => {
        for (let i = 0; i < 36; i++) {
          const at = 72 * 8 + (i * bits) / 8;
          win.fetchAndOp(out.subarray(i, i + 1), new Elements(1), next(world), at, op);
        }
      });
      win.fence();
      assert.deepEqual(together, first, `accumulate ${name} ${Elements.name}`);
      assert.deepEqual(singly.slice(0, 36), second.slice(0, 36), `one ${name} ${Elements.name}`);
    }
  }
  // The faults that libraries are known to have.
  for (const entry of refused) {
    if (/^L|^B\w+ Big/.test(entry) && usesRdma(world, win)) continue;
    assert.match(entry, /^(MIN|MAX) (Big)?Uint|^SUM (Ui|I)nt(8|16)/);
  }
});

testEachFlavor('MAXLOC keeps the largest value with its index', (world, make) => {
  for (const pair of [mpi.TWO_INT, mpi.DOUBLE_INT]) {
    using win = make(pair, 2);
    const { rank, size } = world;
    const mine = pair.array([
      { value: rank + 1, index: rank },
      { value: size - rank, index: rank },
    ]);
    fenced(win, () => {
      const both = () => win.accumulate(mine, 0, 0, MAXLOC);
      if (pair === mpi.TWO_INT || !suffers(mpi.library(), 'pairAccumulateOverruns')) return both();
      assertFails('MPI_ERR_UNSUPPORTED_OPERATION', both, /one at a time/);
      for (const at of [0, 1]) win.accumulate(mine.subarray(at, at + 1), 0, at, MAXLOC);
    });
    if (rank > 0) continue;
    assert.deepEqual(
      [...win.data],
      [
        { value: size, index: size - 1 },
        { value: size, index: 0 },
      ],
    );
  }
});

testEachFlavor('exactly one rank wins a compareAndSwap', (world, make) => {
  for (const Elements of [Int8Array, Uint16Array, Int32Array]) {
    using win = make(Elements, 16);
    let old = -1;
    locked(world, win, () => (old = win.compareAndSwap(world.rank + 1, 0, 0, 1)));
    const olds = world.allgather(Int32Array.of(old));
    const winner = olds.indexOf(0);
    assertHolds(
      olds,
      range(world.size, (rank) => (rank === winner ? 0 : winner + 1)),
    );
    if (world.rank === 0) assertHolds(win.data.slice(0, 3), [0, winner + 1, 0]);
  }
});

testEachFlavor('compareAndSwap stores only where the old value matches', (world, make) => {
  using win = make(BigInt64Array, 2);
  const big = 2n ** 60n;
  win.data.set([big, big + 1n]);
  const olds = new BigInt64Array(2);
  fenced(win, () => {
    win.compareAndSwap(-1n, big, olds.subarray(0, 1), next(world), 0);
    win.compareAndSwap(-1n, big, olds.subarray(1), next(world), 1);
  });
  assertHolds([...olds, ...win.data], [big, big + 1n, -1n, big + 1n]);
});

testEachFlavor('a 64-bit compareAndSwap on its own part never crashes a rank', (world, make) => {
  using win = make(BigInt64Array, 1);
  const swap = () => win.compareAndSwap(3n, 0n, world.rank, 0);
  const isRefused = usesOpenMpi4Rdma(world, win);
  locked(world, win, () => {
    if (isRefused) assertFails('MPI_ERR_UNSUPPORTED_OPERATION', swap, /Win.allocate/);
    else assert.equal(swap(), 0n);
  });
  assert.equal(win.data[0], isRefused ? 0n : 3n);
});

test('in a window of bytes, a value needs a type and an aligned offset', (world) => {
  using win = Win.create(world, new ArrayBuffer(16));
  const rank = next(world);
  locked(world, win, () => {
    assertFails('MPI_ERR_TYPE', () => win.fetchAndOp(1, rank, 0, SUM), /Pass \{ type \}/);
    assertFails('MPI_ERR_DISP', () => win.fetchAndOp(1, rank, 4, SUM, { type: DOUBLE }));
    assertFails('MPI_ERR_DISP', () => win.accumulate(new Int32Array(2), rank, 1, SUM));
    const askew = { data: new Uint8Array(9), offset: 1, type: DOUBLE };
    assertFails('MPI_ERR_BUFFER', () => win.accumulate(askew, rank, 0, SUM), /multiple of 8/);
    assert.equal(win.fetchAndOp(1.5, rank, 8, SUM, { type: DOUBLE }), 0);
    assert.equal(win.compareAndSwap(-7, 0, rank, 4, { type: INT32 }), 0);
  });
  assert.deepEqual([new Int32Array(win.data)[1], new Float64Array(win.data)[1]], [-7, 1.5]);
});

test('an atomic access with an unfit op, type or value is refused', (world) => {
  using floats = Win.create(world, new Float64Array(4));
  using ints = Win.create(world, new Int32Array(4));
  using Mixed = Datatype.record({ x: DOUBLE, id: INT32 });
  using userOp = Op.elementwise((a, b) => a + b);
  const [one, two] = [new Float64Array(1), new Float64Array(2)];
  locked(world, floats, () => {
    assertFails('MPI_ERR_OP', () => floats.accumulate(one, 0, 0, userOp), /only predefined/);
    assertFails('MPI_ERR_OP', () => floats.accumulate(one, 0, 0, NO_OP));
    assertFails('MPI_ERR_OP', () => floats.accumulate(one, 0, 0, mpi.BAND));
    assertFails('MPI_ERR_TYPE', () => floats.accumulate(Mixed.array(1), 0, 0, REPLACE));
    assertFails('MPI_ERR_COUNT', () => floats.getAccumulate(one, two, 0, 0, SUM));
    assertFails('MPI_ERR_BUFFER', () => floats.getAccumulate(two, two, 0, 0, SUM), /overlap/);
    assertFails('MPI_ERR_COUNT', () => floats.fetchAndOp(one, two, 0, 0, SUM));
    assertFails('MPI_ERR_COUNT', () => floats.fetchAndOp(two, one, 0, 0, SUM));
    assertFails('MPI_ERR_TYPE', () => floats.fetchAndOp(new BigInt64Array(1), one, 0, 0, SUM));
    assertFails('MPI_ERR_TYPE', () => floats.compareAndSwap(1, 0, 0, 0), /integers/);
    assert.throws(() => floats.getAccumulate(null, one, 0, 0, SUM), TypeError);
  });
  locked(world, ints, () => {
    assertFails('MPI_ERR_ARG', () => ints.fetchAndOp(0.5, 0, 0, SUM));
    assertFails('MPI_ERR_ARG', () => ints.compareAndSwap(2 ** 31, 0, 0, 0));
    assertFails('MPI_ERR_RANK', () => ints.fetchAndOp(1, mpi.PROC_NULL, 0, SUM));
    assert.throws(() => ints.fetchAndOp(1n as never, 0, 0, SUM), TypeError);
  });
  assertHolds([...floats.data, ...ints.data], new Int32Array(8));
});
