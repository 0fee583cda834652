/**
 * A collective among some of the ranks: pick a group, make its communicator, and reduce in it.
 * Ranks are numbered afresh there, so the subgroup's rank 1 is the world's rank 3.
 *
 *     mpirun -np 8 node dist/examples/basics/subgroup-sum.js
 */
import { init, SUM } from 'node-mpi';
import { atLeast, integer, range, readCommandLine } from '../support/index.js';

const world = init();
const { length } = readCommandLine(world, {
  summary: 'The odd ranks add up their arrays.',
  ranks: atLeast(4),
  options: { length: integer('each odd rank gives 1, 2, ..., N', 5, { max: 1000 }) },
});

const everyone = world.group();
const oddRanks = everyone.incl(range(world.size).filter((rank) => rank % 2 === 1));
const subgroup = world.create(oddRanks); // all ranks call this; the even ones get null
oddRanks.free();
everyone.free();

if (subgroup) {
  const mine = new Int32Array(length).map((_, i) => i + 1);
  const totals = subgroup.reduce(mine, SUM, 1);
  if (totals) console.log(`world rank ${world.rank} gets ${totals.join(' ')}`);
  subgroup.free();
}
