/** Chooses into how many blocks to cut each axis. The choice is the same on every library. */
import { fail, show } from './errors.js';
import { volumeOf } from './views.js';

interface Cuts {
  readonly dims: number[];
  /** Proportional to the surface of a block. */
  readonly surface: number;
}

function divisorsOf(n: number): number[] {
  const divisors = new Set<number>();
  for (let d = 1; d * d <= n; d++) if (n % d === 0) divisors.add(d).add(n / d);
  return [...divisors].sort((a, b) => b - a);
}

/**
 * The grid of at most `ranks` blocks for an array. It has the dims that are not 0 in `wanted`, but
 * no more blocks on an axis than cells. On the free axes no block is thinner than the halo; within
 * that it uses the most ranks, then has the least surface, then cuts the first axes most.
 */
export function chooseGrid(
  shape: readonly number[],
  halo: readonly number[],
  wanted: readonly number[],
  ranks: number,
): number[] {
  const needed = volumeOf(wanted.map((parts) => parts || 1));
  if (needed > ranks) {
    fail('MPI_ERR_DIMS', `dims ${show(wanted)} needs ${needed} ranks, but there are ${ranks}.`);
  }
  const lengths = shape.map((length) => Math.max(length, 1));
  const given = wanted.map((parts, axis) => Math.min(parts || 1, lengths[axis]));
  const most = lengths.map((length, axis) =>
    wanted[axis] ? 1 : Math.max(1, Math.floor(length / Math.max(halo[axis], 1))),
  );

  const known = new Map<number, Cuts | null>();
  /** The best way to make just `blocks` blocks of the axes from `axis` on. */
  function best(axis: number, blocks: number): Cuts | null {
    if (axis === shape.length) return blocks === 1 ? { dims: [], surface: 0 } : null;
    const key = blocks * shape.length + axis;
    let found = known.get(key);
    if (found !== undefined) return found;
    found = null;
    for (const parts of divisorsOf(blocks)) {
      const rest = parts <= most[axis] ? best(axis + 1, blocks / parts) : null;
      if (rest === null) continue;
      const surface = rest.surface + (parts - 1) / lengths[axis];
      // Rounding must not break a tie.
      if (found === null || surface < found.surface * (1 - 1e-12)) {
        found = { dims: [parts * given[axis], ...rest.dims], surface };
      }
    }
    known.set(key, found);
    return found;
  }

  for (let blocks = Math.min(Math.floor(ranks / volumeOf(given)), volumeOf(most)); ; blocks--) {
    const cuts = best(0, blocks);
    if (cuts !== null) return cuts.dims;
  }
}
