/**
 * One-sided communication: uneven work is shared out with no manager. Each rank draws its next
 * block of numbers from a counter in rank 0's window, and puts the block's result there too. Rank 0
 * receives nothing, and works like the others.
 *
 *     mpirun -np 4 node dist/examples/numerics/primes.js --below 1000000
 */
import { init, SUM, Win } from 'node-mpi';
import { integer, readCommandLine } from '../support/index.js';

const world = init();
const { below, blocks } = readCommandLine(world, {
  summary: 'Counts primes by trial division, in blocks that the ranks take as they become free.',
  options: {
    below: integer('count the primes below this', 1_000_000, { max: 1e10 }),
    blocks: integer('number of blocks', 40, { max: 1e5 }),
  },
});

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n >= 2;
}

function primesIn(block: number): number {
  const edge = (index: number): number => Math.floor((below * index) / blocks);
  let count = 0;
  for (let n = edge(block), end = edge(block + 1); n < end; n++) if (isPrime(n)) count++;
  return count;
}

// Element 0 is the counter, and a result for each block follows. Only rank 0 has any.
const win = Win.allocate(world, Int32Array, world.rank === 0 ? 1 + blocks : 0);
const nextBlock = (): number => win.fetchAndOp(1, 0, 0, SUM);

let taken = 0;
win.lock(0, 'shared');
for (let block = nextBlock(); block < blocks; block = nextBlock()) {
  win.put(Int32Array.of(primesIn(block)), 0, 1 + block);
  taken++;
}
win.unlock(0);

// Once every rank has unlocked, all the puts have arrived.
const shares = world.gather(taken, 0);
if (shares !== null) {
  win.lock(0);
  const total = win.data.subarray(1).reduce((sum, count) => sum + count, 0);
  win.unlock(0);
  console.log(`primes below ${below}: ${total}`);
  console.log(`blocks by rank: ${shares.join(' ')}`);
}
win.free();
