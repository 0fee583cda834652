import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DistArray } from 'node-mpi/array';
import { assertFails } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { arrays, create, fillFrom, onEverySize, wholeOf } from './model.js';

test('sum, dot, min and max are those of the cells, without the halo', (world) => {
  onEverySize(world, arrays, 10, (comm, example) => {
    const { u, whole } = create(comm, example);
    const isBig = example.kind.startsWith('Big');
    const other = wholeOf(whole.constructor, example.shape, 1);
    // The same blocks, inside another halo.
    using v = DistArray.create(comm, whole.constructor, example.shape, { dims: u.dims });
    fillFrom(v, other);
    u.data.fill(isBig ? 0n : 0);
    u.data.forEach((_, i) => i % 2 && (u.data[i] = isBig ? 2_000_000n : 2_000_000 - 1));
    fillFrom(u, whole);
    const total = (term) => [...whole].reduce((sum, x, i) => sum + term(x, i), isBig ? 0n : 0);
    for (const options of [undefined, { exact: true }]) {
      assert.equal(
        u.sum(options),
        total((x) => x),
      );
      assert.equal(
        u.dot(v, options),
        total((x, i) => x * other[i]),
      );
    }
    const sorted = whole.toSorted();
    if (isBig && whole.length === 0) assertFails('MPI_ERR_COUNT', () => u.min(), /no cells/);
    else assert.deepEqual([u.min(), u.max()], [sorted[0] ?? Infinity, sorted.at(-1) ?? -Infinity]);
    u.free();
  });
});

/** A finite double as a whole number of the smallest one. */
function unitsOf(x: number): bigint {
  const [bits] = new BigUint64Array(Float64Array.of(x).buffer);
  const [exponent, fraction] = [(bits >> 52n) & 0x7ffn, bits & (2n ** 52n - 1n)];
  const size = exponent === 0n ? fraction : (2n ** 52n + fraction) << (exponent - 1n);
  return x < 0 ? -size : size;
}

/** By way of all its decimal digits, which `Number` rounds correctly. */
function roundedSum(terms: number[]): number {
  const odd = terms.filter((x) => !Number.isFinite(x));
  if (odd.length > 0) return odd.reduce((a, b) => a + b);
  const units = terms.reduce((sum, x) => sum + unitsOf(x), 0n);
  return Number(`${units * 5n ** 1074n}e-1074`);
}

const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
const power = (min, max) => fc.integer({ min, max }).map((exponent) => 2 ** exponent);
const signed = (size) => fc.tuple(size, fc.constantFrom(1, -1)).map(([x, sign]) => x * sign);
const scaled = fc
  .tuple(fc.integer(), fc.integer(), power(-30, 30))
  .map(([high, low, scale]) => (high + low / 3) * scale);
const lists = (item) => fc.array(item, { maxLength: 700, size: 'large' });
const terms = fc.oneof(
  lists(finite),
  lists(scaled),
  // Ties, and sums just beside them.
  fc.array(signed(fc.oneof(power(-1, 1), power(-55, -52), power(-200, -100))), { maxLength: 6 }),
  lists(signed(power(-1074, -1015))),
  fc.array(signed(fc.oneof(power(969, 1023), fc.constant(Number.MAX_VALUE))), { maxLength: 6 }),
  // All but one term cancel.
  fc.tuple(lists(finite), finite).map(([list, x]) => [...list, x, ...list.map((y) => -y)]),
  lists(fc.oneof(scaled, fc.constantFrom(1, Infinity))),
  fc.array(fc.constantFrom(1, Infinity, -Infinity, NaN), { maxLength: 3 }),
);

test('an exact sum is the correctly rounded one, on any number of ranks', (world) => {
  onEverySize(world, terms, world.size > 3 ? 12 : 150, (comm, list) => {
    using u = DistArray.create(comm, Float64Array, [list.length]).fill((i) => list[i]);
    using v = u.like().fill((i) => 1 / (3 + (i % 5)));
    assert.equal(u.sum({ exact: true }), roundedSum(list));
    const products = list.map((x, i) => x * (1 / (3 + (i % 5))));
    assert.equal(u.dot(v, { exact: true }), roundedSum(products));
  });
});

test('an exact sum of millions of terms loses no carry', { maxRanks: 2 }, (world) => {
  const count = 3 * 2 ** 21 + 1;
  using u = DistArray.create(world, Float64Array, [count]);
  for (const x of [2 - 2 ** -52, -(2 ** -1022 - 2 ** -1074), 2 ** 1000 / 3]) {
    u.data.fill(x);
    assert.equal(u.sum({ exact: true }), x * count);
  }
  // Of sizes too far apart for any two doubles to hold their sum.
  const sizes = [2 ** 200, 2 ** -200, 2 - 2 ** -52, -(2 ** 200), -(2 ** -200)];
  u.fill((i) => (i % 400 < 5 ? sizes[i % 400] : sizes[2]));
  assert.equal(u.sum({ exact: true }), sizes[2] * (count - 4 * Math.ceil(count / 400)));
});

test('a sum of bigints does not wrap', (world) => {
  using u = DistArray.create(world, BigUint64Array, [9]).fill(() => 2n ** 64n - 1n);
  assert.equal(u.sum(), 9n * (2n ** 64n - 1n));
  assert.equal(u.max(), 2n ** 64n - 1n);
});

test('min and max drop no NaN, and tell the zeros apart', (world) => {
  for (const Kind of [Float64Array, Float32Array]) {
    using u = DistArray.create(world, Kind, [2 * world.size]);
    for (const odd of [0, world.size, 2 * world.size - 1]) {
      u.fill((i) => (i === odd ? NaN : i - 3));
      assert.deepEqual([u.min(), u.max(), u.sum()], [NaN, NaN, NaN]);
      for (const zero of [0, -0]) {
        u.fill((i) => (i === odd ? zero : -zero));
        assert.deepEqual([u.min(), u.max()], [-0, 0]);
      }
    }
  }
});
