/**
 * Quicksort on a hypercube. The lowest rank of a cube broadcasts a pivot, and partners across one
 * dimension swap parts, so that the lower half of the cube has all the low values. Each half then
 * does the same, down to single ranks, which sort what they have.
 *
 *     mpirun -np 4 node dist/examples/sorting/hypercube-quicksort.js --count 16 --log
 */
import { powerOfTwo, sum } from '../support/index.js';
import { concat, splitAt, swapBlocks } from './blocks.js';
import { runSort } from './run-sort.js';
import { quicksort } from './serial.js';

runSort({
  summary: 'Sorts by quicksort on a hypercube.',
  ranks: powerOfTwo,
  serial: quicksort,
  parallel(world, block, log) {
    for (let bit = world.size >> 1; bit > 0; bit >>= 1) {
      const cube = world.split(Math.floor(world.rank / (2 * bit)));
      // Any pivot sorts correctly, the 0 of an empty block too. A good one balances the work.
      const mean = cube.bcast(sum(block) / Math.max(1, block.length), 0);
      cube.free();

      const [low, high] = splitAt(block, mean);
      const [kept, given] = world.rank & bit ? [high, low] : [low, high];
      block = concat(kept, swapBlocks(world, given, world.rank ^ bit));
      log(`ranks ${bit} apart, pivots`, mean);
      log(`ranks ${bit} apart`, block);
    }
    log('sorted', quicksort(block));
    return block;
  },
});
