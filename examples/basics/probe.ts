/**
 * Receiving a message of unknown length: probe for it, make an array that fits, then receive it.
 * Every rank but the last sends; each sends more than the one before.
 *
 *     mpirun -np 3 node dist/examples/basics/probe.js
 */
import { INT32, init } from 'node-mpi';
import { atLeast, integer, readCommandLine } from '../support/index.js';

const world = init();
const { step } = readCommandLine(world, {
  summary: 'The last rank receives messages whose lengths it does not know.',
  ranks: atLeast(2),
  options: { step: integer('how many more numbers each next rank sends', 2, { min: 0, max: 100 }) },
});
const receiver = world.size - 1;

if (world.rank === receiver) {
  for (let received = 0; received < world.size - 1; received++) {
    const status = world.probe();
    const numbers = new Int32Array(status.bytes / INT32.size);
    // Not the wildcards again: they could match another sender's message, of another length.
    world.recv(numbers, status.source, status.tag);
    console.log(`count ${numbers.length} from rank ${status.source}: ${numbers.join(' ')}`);
  }
} else {
  const numbers = new Int32Array(1 + step * world.rank).map((_, i) => 100 * world.rank + i);
  world.send(numbers, receiver);
}
