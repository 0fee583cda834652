/**
 * Fox's matrix product on a q x q grid of ranks, each with one block of A, B and C. In step l, the
 * rank in column (i + l) mod q broadcasts its block of A along row i, all ranks multiply, and the
 * blocks of B move up by one.
 *
 *     mpirun -np 9 node dist/examples/numerics/fox.js
 */
import assert from 'node:assert';
import { DOUBLE, init } from 'node-mpi';
import { integer, range, readCommandLine, seedOption, square } from '../support/index.js';
import { Matrix, multiply, randomProduct, reportProduct } from './matrix.js';

const world = init();
const { order, seed } = readCommandLine(world, {
  summary: "Multiplies two square matrices by Fox's algorithm.",
  ranks: square,
  options: { order: integer('rows of each matrix', 6, { max: 10_000 }), seed: seedOption },
});
const shape = { rows: order, inner: order, columns: order };
const whole = world.rank === 0 ? randomProduct({ ...shape, seed }) : null;

const q = Math.sqrt(world.size);
const grid = world.cartCreate([q, q], { periods: [true, true] });
assert(grid);
const myRow = grid.sub([false, true]);
const myColumn = grid.sub([true, false]);
const [i, j] = grid.coords;

// The matrices are padded with zeros to n x n, so that all blocks have the same size.
const side = Math.ceil(order / q);
const n = q * side;

// One block of a whole matrix. Resized to one double, so that a block can start anywhere.
const strided = DOUBLE.vector(side, side, n);
const type = strided.resized(0, DOUBLE.extent);
const counts = range(grid.size).fill(1);
const displs = range(grid.size).map((rank) => {
  const [row, column] = grid.coordsOf(rank);
  return (row * n + column) * side;
});
const inBlocks = ({ data }: Matrix) => ({ data, counts, displs, type });

const [a, b, c, visitor] = range(4).map(() => new Matrix(side, side));
grid.scatterv(whole && inBlocks(whole.a.resized(n, n)), a.data, 0);
grid.scatterv(whole && inBlocks(whole.b.resized(n, n)), b.data, 0);

const up = myColumn.shift(0, -1);
for (let step = 0; step < q; step++) {
  const sender = (i + step) % q;
  const block = j === sender ? a : visitor;
  myRow.bcast(block.data, sender);
  multiply(block, b, c);
  myColumn.sendrecvReplace(b.data, up.dest, up.source);
}

const padded = whole && new Matrix(n, n);
grid.gatherv(c.data, padded && inBlocks(padded), 0);
if (whole && padded) reportProduct({ ...whole, c: padded.resized(order, order) });
for (const handle of [type, strided, myColumn, myRow, grid]) handle.free();
