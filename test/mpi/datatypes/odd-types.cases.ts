// Nests of every constructor, with empty members and extents that are not positive.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Datatype, DOUBLE, INT16, INT32 } from 'node-mpi';
import type { Comm } from 'node-mpi';
import { assertHas, assertHolds, range } from '../../support/assertions.js';
import { forAll } from '../../support/properties.js';
import { test } from '../../support/ranks.js';
import { build, recipesWith, typeMap } from '../../support/type-recipes.js';

const GUARD = 4096;

/** Sends and receives `count` items, each of whose bytes lie at `bytes`. Nothing else may change. */
function assertMoves(world: Comm, type: Datatype, bytes: number[], count: number): void {
  const places = range(count).flatMap((item) => bytes.map((at) => at + item * type.extent));
  const offset = GUARD - Math.min(0, ...places);
  const data = new Uint8Array(offset + Math.max(0, ...places) + GUARD);
  places.forEach((at, i) => (data[offset + at] = 1 + (i % 250)));
  const packed = new Uint8Array(places.length);
  world.sendrecv({ data, type, count, offset }, 0, packed, 0);
  assertHolds(
    packed,
    places.map((at) => data[offset + at]),
  );
  if (new Set(places).size < places.length) return;
  const copy = new Uint8Array(data.length);
  world.sendrecv(packed, 0, { data: copy, type, count, offset }, 0);
  assert.ok(Buffer.from(copy).equals(data), 'other bytes were written');
}

const run = (start: number, length: number) => range(length, (i) => start + i);

test(
  'a struct with an empty member keeps its bounds, and moves the rest',
  { ranks: 1 },
  (world) => {
    using column = DOUBLE.vector(2, 1, 2);
    using noRows = column.vector(2, 0, 4);
    using empty = noRows.resized(0, 8);
    for (const member of [noRows, empty]) {
      using type = Datatype.struct([1, 2], [0, 64], [member, INT32]);
      assertHas(type, { size: 8, trueLb: 64, trueExtent: 8 });
      if (member === empty) assert.equal(type.lb, 0);
      assertMoves(world, type, run(64, 8), 3);
    }
  },
);

test('repeats of a type that runs backwards stay inside their bounds', { ranks: 1 }, (world) => {
  using struct = Datatype.struct([1, 1], [0, 16], [INT32, DOUBLE]);
  using backwards = struct.resized(0, -32);
  using type = backwards.contiguous(2);
  const one = [...run(0, 4), ...run(16, 8)];
  assertMoves(world, type, [...one, ...one.map((at) => at - 32)], 2);
});

test('indexed blocks that overlap are each sent', { ranks: 1 }, (world) => {
  using type = INT16.indexedBlock(2, [0, 1]);
  assertMoves(world, type, [...run(0, 4), ...run(2, 4)], 3);
});

test('any blocks of one type are each sent, however they overlap', { ranks: 1 }, (world) => {
  using pair = INT16.contiguous(2);
  const block = fc.tuple(fc.nat(3), fc.nat(4));
  const blocks = fc.array(block, { minLength: 2, maxLength: 4 });
  forAll(fc.tuple(blocks, fc.boolean(), fc.nat(2)), 600, ([list, isDerived, count]) => {
    const item = isDerived ? pair : INT16;
    const lengths = list.map(([length]) => length);
    const places = list.map(([, place]) => place);
    const starts = places.map((place) => place * item.size);
    using indexed = item.indexed(lengths, places);
    using struct = Datatype.struct(
      lengths,
      starts,
      lengths.map(() => item),
    );
    const bytes = starts.flatMap((start, i) => run(start, lengths[i] * item.size));
    for (const type of [indexed, struct]) assertMoves(world, type, bytes, count + 1);
  });
});

test('a struct of any nests of types moves the bytes of its type map', { ranks: 1 }, (world) => {
  const place = fc.integer({ min: -4, max: 6 });
  const member = fc.tuple(recipesWith(fc.nat(2), place), fc.nat(2), place);
  forAll(
    fc.tuple(fc.array(member, { minLength: 1, maxLength: 3 }), fc.nat(3)),
    400,
    ([members, count]) => {
      const parts = members.map(([recipe]) => build(recipe));
      const lengths = members.map(([, length]) => length);
      const starts = members.map(([, , at]) => 8 * at);
      using type = Datatype.struct(lengths, starts, parts);
      const bytes = members.flatMap(([recipe], i) => {
        const map = typeMap(recipe);
        return range(lengths[i]).flatMap((n) =>
          map.bytes.map((at) => starts[i] + n * map.extent + at),
        );
      });
      parts.forEach((part) => part.free());
      assertMoves(world, type, bytes, count);
    },
  );
});
