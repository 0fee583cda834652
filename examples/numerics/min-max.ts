/**
 * Overlapping groups, and a datatype for part of a table. Rank 0 tabulates sin x + exp y, and is
 * the root of two groups: with the odd ranks it finds the minimum, with the even ones the maximum.
 * Each group is dealt the table in 2 x 2 blocks.
 *
 *     mpirun -np 5 node dist/examples/numerics/min-max.js
 */
import { DOUBLE, init, MAX, MIN, type Intracomm } from 'node-mpi';
import {
  atLeast,
  checkFinite,
  integer,
  onRoot,
  range,
  readCommandLine,
  real,
} from '../support/index.js';

const world = init();
const { blocks, step } = readCommandLine(world, {
  summary: 'Finds the extremes of sin x + exp y on a grid that starts at (0, 0).',
  ranks: atLeast(3),
  options: {
    blocks: integer('2 x 2 blocks along a side of the table', 5, { max: 1000 }),
    step: real('distance between grid points', 0.1),
  },
});
const side = 2 * blocks;

const valueAt = (i: number) => Math.sin(Math.floor(i / side) * step) + Math.exp((i % side) * step);
const table = onRoot(world, () => {
  const values = Float64Array.from(range(side * side), valueAt);
  checkFinite(`--step ${step}`, values);
  return values;
});

// Two runs of two doubles, a row apart. Resized to one double, so that a block can start anywhere.
const twoByTwo = DOUBLE.vector(2, 2, side);
const blockType = twoByTwo.resized(0, DOUBLE.extent);
const corners = range(blocks).flatMap((i) => range(blocks).map((j) => 2 * i * side + 2 * j));

/** Deals the blocks round the group like cards, and returns the values that came to this rank. */
function deal(group: Intracomm): number[] {
  const hand: number[] = [];
  for (let dealt = 0; dealt < corners.length; dealt += group.size) {
    const counts = range(group.size).map((rank) => (dealt + rank < corners.length ? 1 : 0));
    const displs = range(group.size).map((rank) => corners[dealt + rank] ?? 0);
    hand.push(...group.scatterv(table && { data: table, counts, displs, type: blockType }, 0));
  }
  return hand;
}

for (const { name, parity, op, pick, neutral } of [
  { name: 'minimum', parity: 1, op: MIN, pick: Math.min, neutral: Infinity },
  { name: 'maximum', parity: 0, op: MAX, pick: Math.max, neutral: -Infinity },
]) {
  const group = world.split(world.rank === 0 || world.rank % 2 === parity ? 0 : null);
  if (!group) continue;
  const mine = deal(group).reduce((best, value) => pick(best, value), neutral);
  const extreme = group.reduce(mine, op, 0);
  if (extreme !== null) console.log(`${name}, found by ${group.size} ranks: ${extreme}`);
  group.free();
}
blockType.free();
twoByTwo.free();
