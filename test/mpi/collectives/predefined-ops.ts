import assert from 'node:assert/strict';
import * as mpi from 'node-mpi';
import {
  BAND,
  BXOR,
  DOUBLE_COMPLEX,
  DOUBLE_INT,
  FLOAT_COMPLEX,
  INT32,
  LAND,
  MAX,
  MAXLOC,
  MIN,
  MINLOC,
  PROD,
  reduceLocal,
  SUM,
} from 'node-mpi';
import { arrayOf, INTEGER_KINDS } from '../../support/arrays.js';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { collective, FORMS } from '../../support/forms.js';
import { blank, ints, sum } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

const truth = (value: boolean): bigint => (value ? 1n : 0n);
const INTEGER_OPS: Record<string, (a: bigint, b: bigint) => bigint> = {
  MAX: (a, b) => (a > b ? a : b),
  MIN: (a, b) => (a < b ? a : b),
  SUM: (a, b) => a + b,
  PROD: (a, b) => a * b,
  LAND: (a, b) => truth(a !== 0n && b !== 0n),
  LOR: (a, b) => truth(a !== 0n || b !== 0n),
  LXOR: (a, b) => truth((a !== 0n) !== (b !== 0n)),
  BAND: (a, b) => a & b,
  BOR: (a, b) => a | b,
  BXOR: (a, b) => a ^ b,
};

const C_INTEGERS = {
  SIGNED_CHAR: Int8Array,
  UNSIGNED_CHAR: Uint8Array,
  SHORT: Int16Array,
  UNSIGNED_SHORT: Uint16Array,
  INT: Int32Array,
  UNSIGNED: Uint32Array,
  LONG: BigInt64Array,
  UNSIGNED_LONG: BigUint64Array,
  LONG_LONG: BigInt64Array,
  UNSIGNED_LONG_LONG: BigUint64Array,
};

/** Values around the sign bit, long enough to go through a library's vector code and its tail. */
function edgeValues(Kind, rank: number) {
  const sign = 1n << BigInt(8 * Kind.BYTES_PER_ELEMENT - 1);
  const edges = [0n, 1n, -1n, sign, sign - 1n, sign - sign / 8n, 3n];
  return arrayOf(
    Kind,
    range(211, (i) => edges[Math.floor(i / 7 ** (rank % 3) + rank) % 7]),
  );
}

function serially(Kind, size: number, combine) {
  const inputs = range(size, (rank) => Array.from(edgeValues(Kind, rank), BigInt));
  return arrayOf(
    Kind,
    inputs.reduce((total, input) => total.map((a, i) => combine(a, input[i]))),
  );
}

for (const [name, combine] of Object.entries(INTEGER_OPS)) {
  test(
    `${name} is exact on every integer type, wrapping like a typed array`,
    { minRanks: 2 },
    (world) => {
      const types = [
        ...INTEGER_KINDS.map((Kind) => [undefined, Kind]),
        ...Object.entries(C_INTEGERS).map(([type, Kind]) => [mpi[type], Kind]),
      ];
      for (const [i, [type, Kind]] of types.entries()) {
        const data = edgeValues(Kind, world.rank);
        const result = new Kind(data.length);
        collective(
          world,
          'allreduce',
          FORMS[i % 3],
          { data, type },
          { data: result, type },
          mpi[name],
        );
        assert.deepEqual(result, serially(Kind, world.size, combine));
      }
    },
  );
}

test('unsigned MIN and wrapping SUM are right in every reduction', { minRanks: 2 }, (world) => {
  const { rank, size } = world;
  const bytes = new Uint8Array(size).fill(rank === 0 ? 1 : 255);
  assert.equal(world.scan(bytes, MIN)[0], 1);
  assert.equal(world.exscan(bytes, MIN)?.[0] ?? 1, 1);
  assert.equal(world.reduce(bytes, MIN, 0)?.[0] ?? 1, 1);
  assert.equal(world.reduceScatterBlock(bytes, MIN)[0], 1);
  const shorts = new Int16Array(100).fill(30000);
  reduceLocal(shorts.slice(), shorts, SUM);
  assert.ok(shorts.every((value) => value === -5536));
});

test('arithmetic ops work element by element on floats', (world) => {
  const { rank, size } = world;
  for (const Kind of [Float32Array, Float64Array]) {
    const mine = Kind.of(rank + 0.5, -0.5);
    assertHolds(world.allreduce(mine, MAX), [size - 0.5, -0.5]);
    assertHolds(world.allreduce(mine, MIN), [0.5, -0.5]);
    assertHolds(world.allreduce(mine, SUM), [size ** 2 / 2, -size / 2]);
    assert.equal(world.allreduce(mine, PROD)[1], (-0.5) ** size);
  }
});

test('SUM and PROD take complex numbers', (world) => {
  const { size } = world;
  const power = range(size).reduce(({ re, im }) => ({ re: re - 2 * im, im: 2 * re + im }), {
    re: 1,
    im: 0,
  });
  for (const type of [FLOAT_COMPLEX, DOUBLE_COMPLEX]) {
    const mine = type.array([{ re: 1, im: 2 }]);
    assert.deepEqual(world.allreduce(mine, SUM).get(0), { re: size, im: 2 * size });
    assert.deepEqual(world.allreduce(mine, PROD).get(0), power);
  }
});

test('bitwise ops take bytes', (world) => {
  const result = world.allreduce(Uint8Array.of(1 << world.rank).buffer, BXOR);
  assertHolds(new Uint8Array(result), [2 ** world.size - 1]);
});

test('the type must suit the op', (world) => {
  using pair = INT32.vector(2, 1, 2);
  const unsuited = [
    [Float64Array.of(1), BAND],
    [Float64Array.of(1), LAND],
    [ints(1, 2), MAXLOC],
    [DOUBLE_COMPLEX.array(1), MAX],
    [DOUBLE_INT.array(1), SUM],
    [new ArrayBuffer(1), SUM],
    [true, SUM],
  ];
  for (const [input, op] of unsuited) assertFails('MPI_ERR_OP', () => world.allreduce(input, op));
  assertFails('MPI_ERR_OP', () =>
    world.allreduce({ data: blank(3), type: pair }, { data: blank(3), type: pair }, SUM),
  );
  assertFails('MPI_ERR_TYPE', () => world.allreduce(ints(1), new Float32Array(1), SUM));
});

test('MAXLOC and MINLOC give the smaller index on a tie', (world) => {
  const { rank, size } = world;
  for (const name of ['FLOAT_INT', 'DOUBLE_INT', 'LONG_INT', 'TWO_INT', 'SHORT_INT']) {
    const item = (value: number, index: number) => ({
      value: name === 'LONG_INT' ? BigInt(value) : value,
      index,
    });
    const mine = mpi[name].array([item(7, size - rank), item(rank, rank), item(0 - rank, rank)]);
    const last = size - 1;
    assert.deepEqual(
      [...world.allreduce(mine, MAXLOC)],
      [item(7, 1), item(last, last), item(0, 0)],
    );
    assert.deepEqual(
      [...world.allreduce(mine, MINLOC)],
      [item(7, 1), item(0, 0), item(0 - last, last)],
    );
  }
});

test('a large reduction equals the sum of its parts', (world) => {
  const mine = Float64Array.from(range(100_003, (i) => i + world.rank));
  const offset = sum(range(world.size));
  assert.ok(world.allreduce(mine, SUM).every((value, i) => value === i * world.size + offset));
});
