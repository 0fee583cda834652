/**
 * A matrix product in three collectives: scatter the rows of A, broadcast B, gather the rows of C.
 * When the ranks don't divide the rows, the v forms take a count for each rank.
 *
 *     mpirun -np 4 node dist/examples/numerics/block-product.js --rows 10
 */
import { init, partition } from 'node-mpi';
import { readCommandLine } from '../support/index.js';
import { Matrix, multiply, productOptions, randomProduct, reportProduct } from './matrix.js';

const world = init();
const options = readCommandLine(world, {
  summary: 'Multiplies two matrices; each rank takes a block of the rows of A.',
  options: productOptions,
});
const { rows, inner, columns } = options;
const whole = world.rank === 0 ? randomProduct(options) : null;

const { counts } = partition(rows, world.size);
const myRows = new Matrix(counts[world.rank], inner);
const b = whole?.b ?? new Matrix(inner, columns);
world.bcast(b.data, 0);

if (rows % world.size === 0) {
  world.scatter(whole && whole.a.data, myRows.data, 0);
  world.gather(multiply(myRows, b).data, whole && whole.c.data, 0);
} else {
  const inBlocks = (m: Matrix) => ({ data: m.data, counts: counts.map((n) => n * m.columns) });
  world.scatterv(whole && inBlocks(whole.a), myRows.data, 0);
  world.gatherv(multiply(myRows, b).data, whole && inBlocks(whole.c), 0);
}

if (whole) {
  console.log(`rows on each rank: ${counts.join(' ')}`);
  reportProduct(whole);
}
