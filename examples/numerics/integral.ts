/**
 * The pattern of most parallel programs: broadcast the problem, let each rank do its share, and
 * reduce the results. Here the shares are slices of an integral, by the midpoint rule.
 *
 *     mpirun -np 4 node dist/examples/numerics/integral.js --slices 4
 */
import { init, SUM } from 'node-mpi';
import { integer, readCommandLine, real } from '../support/index.js';

const world = init();
const { from, to, slices } = readCommandLine(world, {
  summary: 'Integrates exp x by the midpoint rule.',
  options: {
    from: real('lower bound', 0, { min: -700, max: 700 }),
    to: real('upper bound', 1, { min: -700, max: 700 }),
    slices: integer('number of slices', 1_000_000),
  },
});

// As if only rank 0 knew the bounds, as it would after reading them from a file or a prompt.
const a = world.bcast(world.rank === 0 ? from : 0, 0);
const b = world.bcast(world.rank === 0 ? to : 0, 0);

const width = (b - a) / slices;
let area = 0;
for (let slice = world.rank; slice < slices; slice += world.size) {
  area += Math.exp(a + (slice + 0.5) * width) * width;
}

const total = world.reduce(area, SUM, 0);
if (total !== null) {
  console.log(`integral of exp x on [${a}, ${b}] in ${slices} slices: ${total}`);
  console.log(`error: ${(total - (Math.exp(b) - Math.exp(a))).toExponential(2)}`);
}
