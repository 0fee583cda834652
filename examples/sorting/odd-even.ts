/**
 * Odd-even transposition sort. Where the serial sort compares and swaps two neighbouring values,
 * two neighbouring ranks compare and split their blocks. As many phases as ranks are enough.
 *
 *     mpirun -np 5 node dist/examples/sorting/odd-even.js --count 10 --values duplicates --log
 */
import { SortedBlock } from './blocks.js';
import { runSort } from './run-sort.js';
import { oddEvenSort } from './serial.js';

runSort({
  summary: 'Sorts by odd-even transposition.',
  maxCount: 100_000, // the serial sort takes quadratic time
  serial: oddEvenSort,
  parallel(world, values, log) {
    const block = new SortedBlock(world, oddEvenSort(values));
    for (let phase = 0; phase < world.size; phase++) {
      block.oddEvenPhase(phase);
      log(`phase ${phase}`, block.values);
    }
    return block.values;
  },
});
