/** Random nests of datatype constructors over bytes, and their type maps worked out serially. */
import fc from 'fast-check';
import { UINT8 } from 'node-mpi';
import type { Datatype } from 'node-mpi';
import { range } from './assertions.js';

/** A constructor's name and arguments. */
type Step = readonly [name: string, ...args: (number | number[])[]];
/** Steps from the innermost outwards. */
export type Recipe = readonly Step[];

/** Recipes whose strides, displacements and extents come from `place`. */
export function recipesWith(
  length: fc.Arbitrary<number>,
  place: fc.Arbitrary<number>,
): fc.Arbitrary<Recipe> {
  const blocks = fc.array(fc.tuple(length, place), { minLength: 1, maxLength: 3 });
  const step = fc.oneof(
    fc.tuple(fc.constant('contiguous'), length),
    fc.tuple(fc.constantFrom('vector', 'hvector'), length, length, place),
    fc.tuple(fc.constant('resized'), place, place),
    fc
      .tuple(fc.constantFrom('indexed', 'hindexed'), blocks)
      .map(([name, list]) => [name, list.map(([n]) => n), list.map(([, at]) => at)] as const),
    fc
      .tuple(fc.constantFrom('indexedBlock', 'hindexedBlock'), blocks)
      .map(([name, list]) => [name, list[0][0], list.map(([, at]) => at)] as const),
  );
  return fc.array(step, { minLength: 1, maxLength: 3 });
}

export const recipes = recipesWith(fc.nat(3), fc.integer({ min: -4, max: 6 }));

export function build(recipe: Recipe, base: Datatype = UINT8): Datatype {
  return recipe.reduce((inner, [name, ...args]) => {
    try {
      return inner[name](...args);
    } finally {
      if (inner !== base) inner.free();
    }
  }, base);
}

interface TypeMap {
  /** The displacement of each byte, in the order in which they are sent. */
  readonly bytes: number[];
  readonly lb: number;
  readonly extent: number;
}

/** Where a step puts its copies of a type of this extent. */
function placements([name, ...args]: Step, extent: number): number[] {
  const unit = name.startsWith('h') ? 1 : extent;
  const run = (length: number, start: number) => range(length, (i) => start * unit + i * extent);
  if (name === 'contiguous') return run(args[0], 0);
  if (name.endsWith('vector')) return range(args[0]).flatMap((i) => run(args[1], i * args[2]));
  return args[1].flatMap((start, i) => run(name.endsWith('Block') ? args[0] : args[0][i], start));
}

export function typeMap(recipe: Recipe): TypeMap {
  return recipe.reduce<TypeMap>(
    ({ bytes, lb, extent }, step) => {
      if (step[0] === 'resized') return { bytes, lb: step[1], extent: step[2] };
      const copies = placements(step, extent);
      if (copies.length === 0) return { bytes: [], lb: 0, extent: 0 };
      return {
        bytes: copies.flatMap((copy) => bytes.map((byte) => copy + byte)),
        lb: Math.min(...copies) + lb,
        extent: Math.max(...copies) - Math.min(...copies) + extent,
      };
    },
    { bytes: [0], lb: 0, extent: 1 },
  );
}
