/**
 * Sorting by regular sampling, the one to use in earnest: each value moves once. The ranks sort
 * their blocks and choose pivots from evenly spaced samples. One all-to-all then sends every value
 * to its final rank, which merges the runs that it gets.
 *
 *     mpirun -np 2 node dist/examples/sorting/regular-sampling.js --count 1e7
 */
import { range } from '../support/index.js';
import { merge } from './blocks.js';
import { runSort } from './run-sort.js';

/** How many values of a sorted block are at most `pivot`, by binary search. */
function countUpTo(block: Float64Array, pivot: number): number {
  let low = 0;
  let high = block.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (block[middle] <= pivot) low = middle + 1;
    else high = middle;
  }
  return low;
}

function mergeAll(runs: Float64Array[]): Float64Array {
  if (runs.length === 1) return runs[0];
  const half = runs.length >> 1;
  return merge(mergeAll(runs.slice(0, half)), mergeAll(runs.slice(half)));
}

runSort({
  summary: 'Sorts by regular sampling.',
  serial: (values) => values.sort(),
  parallel(world, block, log) {
    const p = world.size;
    log('sorted', block.sort());

    const sampleAt = (k: number) => block.at(Math.floor((k * block.length) / p)) ?? Infinity;
    const samples = world.allgather(Float64Array.from(range(p), sampleAt)).sort();
    const pivots = new Float64Array(p - 1).map((_, i) => samples[(i + 1) * p + (p >> 1) - 1]);
    if (world.rank === 0) log('pivots', pivots);

    const cuts = [0, ...Array.from(pivots, (pivot) => countUpTo(block, pivot)), block.length];
    const parts = { data: block, counts: range(p).map((rank) => cuts[rank + 1] - cuts[rank]) };
    const { data, counts, displs } = world.alltoallv(parts);

    const merged = mergeAll(range(p).map((i) => data.subarray(displs[i], displs[i] + counts[i])));
    log('merged', merged);
    return merged;
  },
});
