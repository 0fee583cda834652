/**
 * A pipeline: three ranks work at once on different matrices of a stream. Rank 0 supplies 3 x 3
 * matrices, rank 1 computes their signed minors, and rank 2 turns those into inverses.
 *
 *     mpirun -np 3 node dist/examples/numerics/inverse-pipeline.js
 */
import { init } from 'node-mpi';
import { exactly, file, integer, notationOption, onRoot, orRefuse } from '../support/index.js';
import { Random, range } from '../support/index.js';
import { readCommandLine, readNumbers, seedOption, sum, UsageError } from '../support/index.js';
import { cofactor, Matrix, multiply } from './matrix.js';

const ITEM = 0;
const END = 1;
/** Below this, doubles have fewer digits. */
const SMALLEST_SCALE = 2 ** -1022;

const world = init();
const { count, input, notation, seed } = readCommandLine(world, {
  summary: 'Inverts a stream of 3 x 3 matrices in three stages.',
  ranks: exactly(3),
  options: {
    count: integer('how many random matrices', 3, { max: 1e6 }),
    input: file('matrices of nine numbers each, row by row, in place of random ones'),
    notation: notationOption,
    seed: seedOption,
  },
});

// What travels down the pipeline: a matrix and, from rank 1 on, its cofactors.
const packet = new Float64Array(18);
const matrix = new Matrix(3, 3, packet.subarray(0, 9));
const cofactors = new Matrix(3, 3, packet.subarray(9));

const stream = onRoot(world, () => {
  const numbers = input
    ? readNumbers(input, notation)
    : new Random(seed).integers(9 * count, -9, 9);
  if (numbers.length % 9 === 0) return numbers;
  throw new UsageError(`${input} holds ${numbers.length} numbers, but each matrix takes nine`);
});

/** Returns false, having printed nothing, if a double cannot hold the products. */
function printInverse(): boolean {
  const products = range(3).map((j) => matrix.at(0, j) * cofactors.at(0, j));
  const determinant = sum(products);
  // Rounding leaves a singular matrix a determinant that is tiny beside its rows, but seldom 0.
  const norms = range(3).map((i) => Math.hypot(...matrix.row(i)));
  const scale = norms.reduce((product, norm) => product * norm);
  const hasUnderflowed = scale < SMALLEST_SCALE && !norms.includes(0);
  if (hasUnderflowed || !Number.isFinite(scale + determinant)) return false;
  if (Math.abs(determinant) <= 8 * Number.EPSILON * scale) {
    console.log('is singular: it has no inverse');
    return true;
  }
  const adjugate = cofactors.data.map((_, i) => cofactors.at(i % 3, Math.floor(i / 3)));
  const inverse = new Matrix(
    3,
    3,
    adjugate.map((value) => value / determinant),
  );
  const errors = multiply(matrix, inverse).data.map((x, i) => Math.abs(i % 4 === 0 ? x - 1 : x));
  if (!errors.every(Number.isFinite)) return false;
  console.log(`has the inverse\n${inverse.toString()}`);
  console.log(`and their product is within ${Math.max(...errors).toPrecision(1)} of the identity`);
  return true;
}

const failed: number[] = [];
if (stream) {
  for (let start = 0; start < stream.length; start += 9) {
    world.send(stream.subarray(start, start + 9), 1, ITEM);
  }
  world.send(new Float64Array(0), 1, END);
} else if (world.rank === 1) {
  while (world.recv(matrix.data, 0).tag === ITEM) {
    for (const i of range(9)) cofactors.data[i] = cofactor(matrix, Math.floor(i / 3), i % 3);
    world.send(packet, 2, ITEM);
  }
  world.send(new Float64Array(0), 2, END);
} else {
  for (let number = 1; world.recv(packet, 1).tag === ITEM; number++) {
    console.log(`matrix ${number}\n${matrix.toString()}`);
    if (!printInverse()) failed.push(number);
  }
}

orRefuse(world, () => {
  if (failed.length === 0) return;
  throw new UsageError(`the products of matrix ${failed[0]} are beyond the range of a double`);
});
