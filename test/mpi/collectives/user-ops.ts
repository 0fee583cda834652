import assert from 'node:assert/strict';
import {
  commSelf,
  Datatype,
  DOUBLE,
  DOUBLE_INT,
  IN_PLACE,
  INT32,
  INT8,
  library,
  Op,
  reduceLocal,
  waitall,
} from 'node-mpi';
import { ARRAY_KINDS, arrayOf } from '../../support/arrays.js';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { collective, FORMS } from '../../support/forms.js';
import { blank, ints, sum } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

/** Writes one number's digits after another's: associative, and as far from commutative as can be. */
const append = (a: number, b: number): number => Number(`${a}${b}`);
const digitsUpTo = (ranks: number): number => Number(range(ranks, (rank) => rank + 1).join(''));

test('a user op computes inout = input op inout', () => {
  using op = Op.create((input: Int32Array, inout: Int32Array) => {
    for (let i = 0; i < inout.length; i++) inout[i] = append(input[i], inout[i]);
  });
  const [input, inout] = [ints(1, 2), ints(3, 4)];
  reduceLocal(input, inout, op);
  assertHolds(inout, [13, 24]);
  assertHolds(input, [1, 2]);
});

for (const form of FORMS) {
  test(`an op that is not commutative is applied in rank order, in ${form} calls`, (world) => {
    const { rank, size } = world;
    using op = Op.elementwise(append);
    const mine = new Int32Array(size).fill(rank + 1);
    const first = (name: string, ...args: unknown[]): number => {
      const result = blank(size);
      collective(world, name, form, mine, result, ...args);
      return result[0];
    };
    assert.equal(first('allreduce', op), digitsUpTo(size));
    assert.equal(first('reduce', op, size - 1), rank === size - 1 ? digitsUpTo(size) : -1);
    assert.equal(first('scan', op), digitsUpTo(rank + 1));
    const before = first('exscan', op);
    if (rank > 0) assert.equal(before, digitsUpTo(rank));
    assert.equal(first('reduceScatterBlock', op), digitsUpTo(size));
    assert.equal(
      first(
        'reduceScatter',
        range(size, () => 1),
        op,
      ),
      digitsUpTo(size),
    );
  });
}

test("one op serves several types, and gets arrays like the caller's", (world) => {
  let Expected;
  using op = Op.create(
    (input, inout, type) => {
      assert.ok(input instanceof Expected && inout instanceof Expected);
      assert.equal(type.size, Expected.BYTES_PER_ELEMENT);
      for (let i = 0; i < inout.length; i++) inout[i] += input[i];
    },
    { commutative: true },
  );
  for (Expected of ARRAY_KINDS) {
    const total = world.allreduce(arrayOf(Expected, [1, world.rank]), op);
    assert.deepEqual(total, arrayOf(Expected, [world.size, sum(range(world.size))]));
  }
});

test('a user op reduces scalars', (world) => {
  using op = Op.elementwise(append);
  assert.equal(world.allreduce(world.rank + 1, op), digitsUpTo(world.size));
});

test('a user op is right on long arrays, which it sees in slices', (world) => {
  using op = Op.elementwise((a: number, b: number) => a + b, { commutative: true });
  const data = Float64Array.from(range(100_003));
  world.allreduce(IN_PLACE, data, op);
  assert.ok(data.every((value, i) => value === i * world.size));
});

test("a user op that works in the receive buffer keeps to the buffer's items", (world) => {
  const count = 20_003;
  const memory = new Float64Array(count + 3).fill(-1);
  const mine = Float64Array.from({ length: count }, (_, i) => i + world.rank);
  let wasInPlace = false;
  using op = Op.create((input: Float64Array, inout: Float64Array) => {
    wasInPlace ||= inout.buffer === memory.buffer;
    for (let i = 0; i < inout.length; i++) inout[i] += input[i];
    input.fill(NaN);
  });
  const into = { data: memory.subarray(1), offset: 1, count };
  world.allreduce(mine, into, op);
  const sums = range(count, (i) => sum(range(world.size, (rank) => i + rank)));
  assertHolds(memory, [-1, -1, ...sums, -1]);
  reduceLocal(mine, into, op);
  assertHolds(memory, [-1, -1, ...sums.map((total, i) => total + i + world.rank), -1]);
  assert.ok(wasInPlace);
});

test('a user op may grow the WebAssembly memory that it reduces into', () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  using op = Op.create((input: Float64Array, inout: Float64Array) => {
    memory.grow(1);
    for (let i = 0; i < inout.length; i++) inout[i] += input[i];
  });
  const view = (): Float64Array => new Float64Array(memory.buffer, 64, 1024);
  reduceLocal(new Float64Array(1024).fill(1), view().fill(2), op);
  assertHolds(view(), new Float64Array(1024).fill(3));
});

test('an elementwise op reaches every element, whatever the length', { ranks: 1 }, () => {
  using op = Op.elementwise((a: number, b: number) => 100 * a + b);
  for (let length = 0; length < 10; length++) {
    const inout = Int32Array.from({ length }, (_, i) => 10 + i);
    reduceLocal(Int32Array.from(inout.keys()), inout, op);
    assertHolds(
      inout,
      range(length, (i) => 101 * i + 10),
    );
  }
});

test('a user op gets records, whose last padding it never touches', (world) => {
  using Sample = Datatype.record({ total: DOUBLE, count: INT8 });
  using op = Op.elementwise((a, b) => ({ total: a.total + b.total, count: a.count + b.count }));
  for (const length of [1, 3001]) {
    const mine = Sample.array(range(length, (i) => ({ total: i, count: 1 })));
    const expected = range(length, (i) => ({ total: i * world.size, count: world.size }));
    assert.deepEqual([...world.allreduce(mine, op)], expected);
  }
});

test('a user op steps through DOUBLE_INT by its extent', (world) => {
  using op = Op.elementwise((a, b) => ({
    value: a.value + b.value,
    index: append(a.index, b.index),
  }));
  const mine = DOUBLE_INT.array(range(3, (value) => ({ value, index: world.rank + 1 })));
  const expected = range(3, (i) => ({ value: i * world.size, index: digitsUpTo(world.size) }));
  assert.deepEqual([...world.allreduce(mine, op)], expected);
});

test('scattering a reduction of padded items is right, or refused by MPICH if in rank order', (world) => {
  const add = (a, b) => ({ value: a.value + b.value, index: 0 });
  using unordered = Op.elementwise(add, { commutative: true });
  using ordered = Op.elementwise(add);
  const mine = DOUBLE_INT.array(range(2 * world.size, (value) => ({ value, index: 0 })));
  const share = (op: Op) => [...world.reduceScatterBlock(mine, op)].map(({ value }) => value);
  const expected = range(2, (i) => (2 * world.rank + i) * world.size);
  assert.deepEqual(share(unordered), expected);
  if (library().vendor === 'openmpi') assert.deepEqual(share(ordered), expected);
  else assertFails('MPI_ERR_UNSUPPORTED_OPERATION', () => share(ordered), /commutative/);
});

test('a user op on a derived type leaves the holes alone', (world) => {
  using type = INT32.vector(2, 1, 2);
  using op = Op.create((input: Int32Array, inout: Int32Array) => {
    for (let i = 0; i < inout.length; i++) inout[i] += input[i] + (i % 3 === 1 ? 1000 : 0);
  });
  const result = blank(6);
  world.allreduce({ data: ints(1, 9, 2, 3, 9, 4), type }, { data: result, type }, op);
  assertHolds(
    result,
    [1, 0, 2, 3, 0, 4].map((value) => value * world.size || -1),
  );
});

test('hundreds of user ops can be at work at once', { maxRanks: 3 }, (world) => {
  const ops = range(300, (k) => Op.elementwise((a: number, b: number) => a + b + k));
  const results = ops.map(() => blank(1));
  waitall(ops.map((op, k) => world.iallreduce(ints(0), results[k], op)));
  assert.deepEqual(
    results.map(([value]) => value),
    range(300, (k) => k * (world.size - 1)),
  );
  for (const op of ops) op.free();
});

test('an MPI call from inside an op is refused, and the reduction goes on', () => {
  const errors = [];
  using op = Op.elementwise((a: number, b: number) => {
    for (const call of [
      () => commSelf().barrier(),
      () => commSelf().isend(ints(1), 0),
      () => op.free(),
    ]) {
      try {
        call();
      } catch (error) {
        errors.push(error.message);
      }
    }
    return a + b;
  });
  const inout = ints(2);
  reduceLocal(ints(1), inout, op);
  assertHolds(inout, [3]);
  assert.equal(errors.length, 3);
  for (const message of errors) assert.match(message, /inside a user op/);
});

test("an op's arguments are never detached, which would slow every typed array", () => {
  const seen: Int32Array[] = [];
  using op = Op.create((input: Int32Array, inout: Int32Array) => void seen.push(input, inout));
  reduceLocal(ints(1, 2), ints(3, 4), op);
  reduceLocal(ints(1, 2), ints(3, 4), op);
  assert.deepEqual(
    seen.map(({ length }) => length),
    [2, 2, 2, 2],
  );
  assert.equal(seen[0].buffer, seen[2].buffer);
});
