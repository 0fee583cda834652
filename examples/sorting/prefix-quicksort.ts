/**
 * Quicksort with prefix sums. The ranks hold one array between them, and each splits its block at
 * the pivot. An exclusive scan of the counts tells each where its two parts belong in the array.
 * The low and the high values then go to separate sets of ranks, which do the same again.
 *
 *     mpirun -np 4 node dist/examples/sorting/prefix-quicksort.js --count 16 --log
 */
import { MAXLOC, partition, SUM, type Intracomm } from 'node-mpi';
import { concat, splitAt } from './blocks.js';
import { runSort, type Log } from './run-sort.js';
import { quicksort } from './serial.js';

/** The last value of the array, which is on the last rank whose block is not empty. */
function lastValue(comm: Intracomm, block: Float64Array): number {
  const owner = comm.allreduce({ value: block.length ? comm.rank : -1, index: comm.rank }, MAXLOC);
  return comm.bcast(block.at(-1) ?? 0, owner.index);
}

/** How many of the `length` values from `offset` go to each of the `ranks` that share `total`. */
function countsFor(ranks: number, total: number, offset: number, length: number): number[] {
  const { counts, displs } = partition(total, ranks);
  return Array.from(displs, (start, rank) =>
    Math.max(0, Math.min(start + counts[rank], offset + length) - Math.max(start, offset)),
  );
}

/** Sorts among the ranks of `comm`, whose rank 0 is rank `first` of the world. */
function sortAmong(comm: Intracomm, block: Float64Array, log: Log, first = 0): Float64Array {
  if (comm.size === 1) return quicksort(block);

  const [low, high] = splitAt(block, lastValue(comm, block));
  const lengths = Float64Array.of(low.length, high.length);
  const [lowTotal, highTotal] = comm.allreduce(lengths, SUM);
  const before = new Float64Array(2);
  comm.exscan(lengths, before, SUM);
  const [lowsBefore, highsBefore] = comm.rank === 0 ? [0, 0] : before; // rank 0 gets no result

  // Each side gets ranks in proportion to its values, and at least one, so that the recursion ends.
  const share = Math.round((comm.size * lowTotal) / Math.max(1, lowTotal + highTotal));
  const lowRanks = Math.min(Math.max(share, 1), comm.size - 1);
  const counts = [
    ...countsFor(lowRanks, lowTotal, lowsBefore, low.length),
    ...countsFor(comm.size - lowRanks, highTotal, highsBefore, high.length),
  ];
  const moved = comm.alltoallv({ data: concat(low, high), counts }).data;

  const ranks = `ranks ${first} to ${first + comm.size - 1}`;
  log(`${ranks}, low counts`, low.length);
  log(`${ranks}, low offsets`, lowsBefore);
  log(`${ranks}, high offsets`, lowTotal + highsBefore);
  log(ranks, moved);

  const isLow = comm.rank < lowRanks;
  const side = comm.split(isLow ? 0 : 1);
  const sorted = sortAmong(side, moved, log, isLow ? first : first + lowRanks);
  side.free();
  return sorted;
}

runSort({
  summary: 'Sorts by quicksort, placing the parts by prefix sums.',
  serial: quicksort,
  parallel: sortAmong,
});
