/** Which datatypes checked mode lets an array have. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { BYTE, Datatype, DOUBLE, DOUBLE_COMPLEX, DOUBLE_INT, FLOAT, INT } from 'node-mpi';
import { INT32, MpiError, PROC_NULL, SUM, UINT32, Win } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { forAll } from '../../support/properties.js';
import { test } from '../../support/ranks.js';
import { build, recipesWith, typeMap } from '../../support/type-recipes.js';
import { doubles } from './mistakes.js';

test('a datatype that contradicts its array is refused by every kind of call', (world) => {
  using win = Win.create(world, new Int32Array(3));
  const wrong = { data: new Float32Array(3), type: INT };
  const ones = [1, 1, 1];
  win.fence();
  for (const call of [
    () => world.send(wrong, PROC_NULL),
    () => world.irecv(wrong, 0),
    () => world.sendrecv(new Int32Array(3), PROC_NULL, wrong, PROC_NULL),
    () => world.ibcast(wrong, 0),
    () => world.allreduce(wrong, SUM),
    () => world.allgatherv(new Int32Array(1), { ...wrong, counts: ones }),
    () => {
      const blocks = { counts: ones, displs: [0, 4, 8], types: [INT, INT, INT] };
      world.alltoallw({ data: wrong.data, ...blocks }, { data: new Int32Array(3), ...blocks });
    },
    () => world.pack(wrong, new Uint8Array(12)),
    () => win.get(wrong, 0),
  ]) {
    assertFails('MPI_ERR_TYPE', call, /array of FLOAT, but its datatype has INT32 at byte 0/);
  }
  win.fence();
});

test('a datatype must put each number on one of its own type', (world) => {
  using particle = Datatype.record({ x: DOUBLE, y: DOUBLE, id: INT32 });
  using swapped = Datatype.record({ x: DOUBLE, id: INT32, y: DOUBLE });
  using xs = DOUBLE.resized(0, 24);
  using ids = Datatype.struct([1], [16], [INT]);
  using padding = Datatype.struct([1], [20], [INT]);
  using block = INT.subarray({ sizes: [2, 6], subsizes: [2, 1], starts: [0, 4] });
  using column = INT.subarray({
    sizes: [2, 6],
    subsizes: [1, 2],
    starts: [0, 2],
    order: 'fortran',
  });
  const records = particle.array(2);
  const send = (data, type, count?) => world.send({ data, type, count }, PROC_NULL);
  for (const type of [xs, block, BYTE]) send(records, type);
  send(records, ids, 1);
  send(records, DOUBLE, 2);
  send(doubles(), DOUBLE_COMPLEX);
  send(new Uint8Array(16), DOUBLE_INT);
  for (const [data, type, message] of [
    [records, swapped, /INT32 at byte 8, where the array has DOUBLE/],
    [records, DOUBLE, /DOUBLE at byte 16, where the array has INT32/],
    [records, padding, /INT32 at byte 20, where the array has a record's padding/],
    [records, column, /INT32 at byte 24, where the array has DOUBLE/],
    [doubles(), DOUBLE_INT, /INT32 at byte 8/],
    [doubles(), FLOAT, /FLOAT at byte 0/],
    [new Int32Array(1), UINT32, /UINT32 at byte 0/],
  ] as const) {
    assertFails('MPI_ERR_TYPE', () => send(data, type), message);
  }
});

test('a derived type is refused just if it cuts a number in two', (world) => {
  const recipes = recipesWith(fc.integer({ min: 1, max: 3 }), fc.constantFrom(0, 1, 4, 8, 16));
  const data = doubles(2 ** 16);
  forAll(recipes, 200, (recipe) => {
    const starts = typeMap([['resized', 0, 8], ...recipe]).bytes;
    // A library may pad an inner type whose extent is no multiple of 8, as the model does not.
    const inner = range(recipe.length, (n) => typeMap([['resized', 0, 8], ...recipe.slice(0, n)]));
    if (inner.some(({ extent }) => extent % 8 !== 0)) return;
    using type = build(recipe, DOUBLE);
    let isRefused = false;
    try {
      world.send({ data, type, count: 1 }, PROC_NULL);
    } catch (error) {
      if (!(error instanceof MpiError) || !/the middle of one/.test(error.message)) throw error;
      isRefused = true;
    }
    assert.equal(
      isRefused,
      starts.some((at) => at % 8 !== 0),
    );
  });
});

test('items may overlap where they are read, and interleave where they are written', (world) => {
  using twice = DOUBLE.hvector(2, 1, 0);
  using column = DOUBLE.vector(2, 1, 3);
  using narrow = column.resized(0, 8);
  const table = doubles(6);
  world.allgather({ data: Float64Array.of(world.rank), type: twice, count: 1 }, doubles(6));
  const blocks = { data: table, type: narrow, counts: [1, 1, 1], displs: [2, 0, 1] };
  world.allgatherv(Float64Array.of(world.rank, 10 + world.rank), blocks);
  assertHolds(table, [1, 2, 0, 11, 12, 10]);
  const data = Float64Array.from(range(2));
  world.bcast(world.rank === 0 ? { data, type: twice, count: 1 } : data, 0);
  assertHolds(data, [0, world.rank === 0 ? 1 : 0]);
});
