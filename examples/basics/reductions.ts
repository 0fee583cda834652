/**
 * Reductions beyond sums. Both work place by place on an array from each rank: `MAXLOC` finds the
 * largest value and who has it, and an operation of our own multiplies complex numbers.
 *
 *     mpirun -np 4 node dist/examples/basics/reductions.js
 */
import { DOUBLE, DOUBLE_INT, init, MAXLOC, Op } from 'node-mpi';
import { checkFinite, formatTable, integer, onRoot, Random, range } from '../support/index.js';
import { readCommandLine, seedOption } from '../support/index.js';

const world = init();
const { doubles, complexes, seed } = readCommandLine(world, {
  summary: 'Reduces with MAXLOC, and with a user-defined operation.',
  options: {
    doubles: integer('doubles on each rank', 30, { max: 10_000 }),
    complexes: integer('complex numbers on each rank', 100, { max: 10_000 }),
    seed: seedOption,
  },
});
const random = new Random(seed, world.rank);

const mine = DOUBLE_INT.array(doubles);
for (const i of range(doubles)) mine.set(i, { value: random.next(), index: world.rank });
const largest = world.reduce(mine, MAXLOC, 0);
if (largest) {
  const rows = range(doubles).map((i) => [
    i,
    largest.get(i).value.toFixed(6),
    largest.get(i).index,
  ]);
  console.log(`MAXLOC\n${formatTable([['place', 'largest', 'rank'], ...rows])}`);
}

// The datatype keeps MPI from cutting the array between a real and an imaginary part.
const complex = DOUBLE.contiguous(2);
const multiply = Op.create<Float64Array>(
  (input, inout) => {
    for (let re = 0, im = 1; re < input.length; re += 2, im += 2) {
      const real = input[re] * inout[re] - input[im] * inout[im];
      inout[im] = input[re] * inout[im] + input[im] * inout[re];
      inout[re] = real;
    }
  },
  { commutative: true },
);
const factors = random.doubles(2 * complexes).map((part) => 2 * part);
const products = world.reduce({ data: factors, type: complex }, multiply, 0);
onRoot(world, () => checkFinite('the product', products ?? []));
if (products) {
  const rows = range(complexes).map((i) => [i, products[2 * i], products[2 * i + 1]]);
  console.log(`Complex product\n${formatTable([['place', 'real', 'imaginary'], ...rows])}`);
}
multiply.free();
complex.free();
