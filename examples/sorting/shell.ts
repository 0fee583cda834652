/**
 * Shell sort. Compare-split between distant ranks, across each dimension of a hypercube, brings
 * most values near their place. Odd-even phases then run only until nothing changes.
 *
 *     mpirun -np 4 node dist/examples/sorting/shell.js --count 16 --values duplicates --log
 */
import { LOR } from 'node-mpi';
import { powerOfTwo, sameValues } from '../support/index.js';
import { SortedBlock } from './blocks.js';
import { runSort } from './run-sort.js';
import { shellSort } from './serial.js';

runSort({
  summary: "Sorts by Shell's method on a hypercube.",
  ranks: powerOfTwo,
  serial: shellSort,
  parallel(world, values, log) {
    const block = new SortedBlock(world, shellSort(values));
    for (let bit = world.size >> 1; bit > 0; bit >>= 1) {
      block.compareSplit(world.rank ^ bit);
      log(`ranks ${bit} apart`, block.values);
    }
    // One quiet phase says nothing of the other pairs: it takes two in a row.
    for (let phase = 0, quietPhases = 0; quietPhases < 2; phase++) {
      const before = block.values;
      block.oddEvenPhase(phase);
      log(`phase ${phase}`, block.values);
      const changed = world.allreduce(!sameValues(before, block.values), LOR);
      quietPhases = changed ? 0 : quietPhases + 1;
    }
    return block.values;
  },
});
