/** Splitting items as evenly as they can be. */
import { below, checkInteger, COUNT } from '../../core/arguments.js';
import { displacementsOf } from '../../core/buffers/blocks.js';
import { enter } from '../../errors/errors.js';

/** Blocks that lie one after another, counted in items. */
export interface Partition {
  counts: number[];
  displs: number[];
}

/** One block: the items from `start` up to, and not including, `end`. */
export interface Part {
  start: number;
  end: number;
  count: number;
}

const MOST_PARTS = 2 ** 26;

function partOf(n: number, parts: number, index: number): Part {
  const extra = n % parts;
  const least = (n - extra) / parts;
  const start = index * least + Math.min(index, extra);
  const count = index < extra ? least + 1 : least;
  return { start, end: start + count, count };
}

export function evenCounts(n: number, parts: number): number[] {
  return Array.from({ length: parts }, (_, index) => partOf(n, parts, index).count);
}

/**
 * Splits `n` items into `parts` blocks. The first `n % parts` get one more than the rest. With an
 * `index`, gives that block alone.
 */
export function partition(n: number, parts: number): Partition;
export function partition(n: number, parts: number, index: number): Part;
export function partition(n: number, parts: number, index?: number): Partition | Part {
  enter('partition');
  checkInteger(n, 'n', COUNT);
  checkInteger(parts, 'parts', { code: 'MPI_ERR_ARG', min: 1, max: MOST_PARTS });
  if (index !== undefined) {
    return partOf(n, parts, checkInteger(index, 'index', below(parts, 'MPI_ERR_ARG')));
  }
  const counts = evenCounts(n, parts);
  return { counts, displs: displacementsOf(counts) };
}
