// What an object around an array means: views with a shape, and fields that are misspelled.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DOUBLE, INT32, PROC_NULL, SUM, waitall } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { blank, ints, ring } from '../../support/patterns.js';
import { forAll } from '../../support/properties.js';
import { test } from '../../support/ranks.js';

/** Where a view's elements lie, in row-major order of its own axes. */
function placesOf({ shape, stride, offset }): number[] {
  return shape.reduce(
    (places, length, axis) => places.flatMap((at) => range(length, (i) => at + i * stride[axis])),
    [offset],
  );
}

/** A slice of a dense array, with its axes in any order and direction. */
const views = fc
  .array(
    fc.record({
      length: fc.integer({ min: 0, max: 4 }),
      step: fc.constantFrom(1, 1, 2, -1, -3),
      margin: fc.nat(1),
      order: fc.nat(),
    }),
    { maxLength: 4 },
  )
  .map((axes) => {
    let [size, offset] = [1, 0];
    const laid = axes.map(({ length, step, margin, order }) => {
      const span = Math.max(1, length) * Math.abs(step) + margin;
      const stride = size * step;
      offset += size * (step < 0 ? span - 1 : margin);
      size *= span;
      return { length, stride, order };
    });
    laid.sort((a, b) => a.order - b.order);
    return { size, offset, shape: laid.map((a) => a.length), stride: laid.map((a) => a.stride) };
  });

test('a view with a shape is its elements, and no others', { maxRanks: 2 }, (world) => {
  const { next, previous } = ring(world);
  // More layouts than the types that are kept.
  forAll(views, 400, ({ size, ...layout }) => {
    const places = placesOf(layout);
    const flat = blank(places.length);
    world.sendrecv({ ...layout, data: Int32Array.from(range(size)) }, next, flat, previous);
    assertHolds(flat, places);

    const data = blank(size);
    const [status] = waitall([world.irecv({ ...layout, data }, previous), world.isend(flat, next)]);
    assert.equal(status.count, places.length);
    assertHolds(
      data,
      range(size, (at) => (places.includes(at) ? at : -1)),
    );
  });
});

test('collectives take a view with a shape, in either spelling', (world) => {
  const { rank, size } = world;
  const matrix = Int32Array.from(range(6, (i) => 10 * rank + i));
  const column = { data: matrix, shape: [2], strides: [3], offset: 1 };
  assertHolds(world.allgather(column), range(size, (r) => [10 * r + 1, 10 * r + 4]).flat());

  const totals = blank(4);
  const sums = (at: number): number => 5 * size * (size - 1) + size * at;
  world.allreduce(column, { data: totals, shape: [2], stride: [-2], offset: 3 }, SUM);
  assertHolds(totals, [-1, sums(4), -1, sums(1)]);

  const columns = blank(2 * size);
  world.allgather(column, { data: columns, shape: [size, 2], stride: [1, size] });
  assertHolds(columns, [...range(size, (r) => 10 * r + 1), ...range(size, (r) => 10 * r + 4)]);

  world.bcast(column, 0);
  assertHolds(
    matrix,
    range(6, (i) => (i % 3 === 1 ? i : 10 * rank + i)),
  );
});

test('a view that leaves its data, or contradicts itself, is refused', { ranks: 1 }, (world) => {
  const data = blank(6);
  const send = (fields) => () => world.send({ data, ...fields }, PROC_NULL);
  assertFails('MPI_ERR_BUFFER', send({ shape: [3], stride: [3] }), /element 0 to 6.*has 6/);
  assertFails('MPI_ERR_BUFFER', send({ shape: [2], stride: [-1] }), /element -1 to 0/);
  assertFails('MPI_ERR_ARG', send({ shape: [2, 2], stride: [1] }), /stride/);
  assertFails('MPI_ERR_ARG', send({ shape: [2], stride: [2], count: 1 }), /no other count/);
  assertFails('MPI_ERR_ARG', send({ shape: [2], stride: [2], type: DOUBLE }), /another size/);
});

test('a near miss of a field is refused with the right name', { ranks: 1 }, (world) => {
  const data = ints(1, 2, 3, 4);
  for (const [key, value, name] of [
    ['ofset', 1, 'offset'],
    ['offest', 1, 'offset'],
    ['Count', 1, 'count'],
    ['cout', 1, 'count'],
    ['datatype', INT32, 'type'],
    ['dtype', INT32, 'type'],
  ]) {
    const advice = new RegExp(`no field '${key}'. It is called '${name}'`);
    assertFails('MPI_ERR_ARG', () => world.send({ data, [key]: value }, PROC_NULL), advice);
    assertFails('MPI_ERR_ARG', () => world.bcast({ data, [key]: value }, 0), advice);
  }
  for (const key of ['displacements', 'displ', 'sdispls', 'offsets']) {
    const send = { data, counts: [2], [key]: [2] };
    assertFails(
      'MPI_ERR_ARG',
      () => world.alltoallv(send, { data: blank(2), counts: [2] }),
      /displs/,
    );
  }
});

test("fields of the user's own are left alone", { ranks: 1 }, (world) => {
  for (const own of [{ rows: 2, columns: 2 }, { shape: [2, 2], dtype: 'int32' }, { stride: 2 }]) {
    const inbox = blank(4);
    world.sendrecv({ data: ints(1, 2, 3, 4), ...own }, 0, inbox, 0);
    assertHolds(inbox, [1, 2, 3, 4]);
  }
});
