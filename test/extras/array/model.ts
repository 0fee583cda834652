/** A serial model of a distributed array, and the examples that the properties are checked on. */
import fc from 'fast-check';
import type { Intracomm } from 'node-mpi';
import { DistArray, type DistArrayOptions } from 'node-mpi/array';
import { ARRAY_KINDS } from '../../support/arrays.js';
import { assertHolds, range } from '../../support/assertions.js';
import { forAll, listOf } from '../../support/properties.js';

export const KINDS = [...ARRAY_KINDS, Uint8ClampedArray, globalThis.Float16Array].filter(Boolean);

export const volumeOf = (shape: readonly number[]) => shape.reduce((a, b) => a * b, 1);

/** The indices of each cell of a box, in row-major order. */
export function cellsOf(shape: readonly number[], start = shape.map(() => 0)): number[][] {
  return shape.reduce(
    (cells, length, axis) =>
      cells.flatMap((cell) => range(length, (i) => [...cell, start[axis] + i])),
    [[]],
  );
}

export function placeOf(shape: readonly number[], cell: readonly number[]): number {
  return cell.reduce((place, i, axis) => place * shape[axis] + i, 0);
}

/** A whole array, whose neighbouring cells differ in every type, and none of which is 0. */
export function wholeOf(Kind, shape: readonly number[], salt = 0) {
  const whole = new Kind(volumeOf(shape));
  const convert = Kind.name.startsWith('Big') ? BigInt : Number;
  const modulus = Kind.BYTES_PER_ELEMENT > 2 ? 1_000_003 : 127;
  for (let i = 0; i < whole.length; i++) whole[i] = convert(1 + ((i + 31 * salt) % modulus));
  return whole;
}

/** The local indices of this rank's cells. An array without axes has one cell, on the first rank. */
export function ownCells(u: DistArray): number[][] {
  return u.data.length === 0 ? [] : cellsOf(u.shape);
}

export const globalOf = (u: DistArray, cell: number[]) => cell.map((i, axis) => u.start[axis] + i);

export function fillFrom(u: DistArray, whole): DistArray {
  return u.fill((...cell) => whole[placeOf(u.globalShape, cell)]);
}

/** Asserts that the block holds its part of `whole`, and that nothing has written to the halo. */
export function assertBlock(u: DistArray, whole): void {
  const expected = new whole.constructor(u.data.length);
  for (const cell of ownCells(u)) {
    expected[u.index(...cell)] = whole[placeOf(u.globalShape, globalOf(u, cell))];
  }
  assertHolds(u.data, expected);
}

const length = fc.oneof(
  { weight: 12, arbitrary: fc.integer({ min: 1, max: 9 }) },
  { weight: 1, arbitrary: fc.constant(0) },
);

export const shapes = fc.oneof(
  { weight: 10, arbitrary: fc.array(length, { minLength: 1, maxLength: 3 }) },
  { weight: 1, arbitrary: fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 5 }) },
  // Long enough for whole rows to be copied at once, and for several tiles.
  { weight: 2, arbitrary: listOf(fc.integer({ min: 1, max: 140 }), 2) },
);

export function layouts(axes: number) {
  return fc.record({
    halo: listOf(fc.constantFrom(1, 0, 1, 2, axes > 3 ? 1 : 4), axes),
    corners: fc.boolean(),
    periods: listOf(fc.boolean(), axes),
    dims: listOf(fc.constantFrom(0, 0, 0, 1, 2, 3), axes),
  });
}

/** Frees the axes whose cuts `ranks` can't afford. */
export function fitted(layout: DistArrayOptions, ranks: number): DistArrayOptions {
  let left = ranks;
  const dims = layout.dims.map((parts) => {
    if (parts === 0 || parts > left) return 0;
    left = Math.floor(left / parts);
    return parts;
  });
  return { ...layout, dims };
}

export const arrays = shapes.chain((shape) =>
  fc.record({
    kind: fc.constantFrom(...KINDS.map(({ name }) => name)),
    shape: fc.constant(shape),
    layout: layouts(shape.length),
    otherLayout: layouts(shape.length),
    axes: fc.shuffledSubarray(range(shape.length), { minLength: shape.length }),
    root: fc.nat(),
  }),
);

/**
 * Checks `runs` examples on each number of ranks up to the world's. The world is cut in two for
 * that, so that no rank is idle.
 */
export function onEverySize<T>(
  world: Intracomm,
  examples: fc.Arbitrary<T>,
  runs: number,
  check: (comm: Intracomm, example: T, part: string) => void,
): void {
  const cuts = range(Math.floor(world.size / 2) + 1);
  const comms = cuts.map((cut) => world.split(world.rank < cut ? 0 : 1));
  let turn = 0;
  forAll(examples, runs * cuts.length, (example) => {
    const cut = turn++ % cuts.length;
    check(comms[cut], example, `${cut}-${world.rank < cut}`);
  });
  for (const comm of comms) comm.free();
}

/** The array of an example, filled, and the whole of it. */
export function create(comm: Intracomm, { kind, shape, layout }) {
  const whole = wholeOf(globalThis[kind], shape);
  const u = DistArray.create(comm, globalThis[kind], shape, fitted(layout, comm.size));
  return { u: fillFrom(u, whole), whole };
}
