/**
 * Sharing out the terms of a sum. A determinant of order n is the sum of n! signed products, one
 * for each permutation: 24 for a 4 x 4 matrix. The workers take turns at them, and rank 0 adds up.
 *
 *     mpirun -np 5 node dist/examples/numerics/determinant.js
 */
import { init } from 'node-mpi';
import { atLeast, file, integer, lineError, onRoot, Random, range } from '../support/index.js';
import { checkFinite, notationOption, readCommandLine, readRows } from '../support/index.js';
import { seedOption, UsageError } from '../support/index.js';
import { determinant, Matrix } from './matrix.js';

const MAX_ORDER = 9;

const world = init();
const { order, input, notation, seed } = readCommandLine(world, {
  summary: 'Computes a determinant from its signed products.',
  ranks: atLeast(2),
  options: {
    order: integer('rows of the random matrix', 4, { max: MAX_ORDER }),
    input: file('a square matrix, a row on each line, in place of the random one'),
    notation: notationOption,
    seed: seedOption,
  },
});

function readSquare(path: string): Float64Array {
  const rows = readRows(path, notation);
  if (rows.length > MAX_ORDER) throw new UsageError(`${path} has more than ${MAX_ORDER} rows`);
  for (const { line, values } of rows) {
    if (values.length === rows.length) continue;
    const problem = `each of the ${rows.length} rows needs as many numbers, not ${values.length}`;
    throw lineError(path, line, problem);
  }
  return Float64Array.from(rows.flatMap(({ values }) => values));
}

/** The product for permutation number `term`, whose digits pick each row's column in turn. */
function signedProduct(matrix: Matrix, term: number): number {
  const freeColumns = range(matrix.columns);
  let product = 1;
  for (let row = 0; row < matrix.rows; row++) {
    const pick = term % freeColumns.length;
    term = Math.floor(term / freeColumns.length);
    // Every free column that is passed over is one inversion.
    product *= (-1) ** pick * matrix.at(row, freeColumns.splice(pick, 1)[0]);
  }
  return product;
}

const given = onRoot(world, () =>
  input ? readSquare(input) : Matrix.random(order, order, new Random(seed)).data,
);
const elements = world.objects.bcast(given, 0);
const n = Math.sqrt(elements.length);
const matrix = new Matrix(n, n, elements);
const terms = range(n).reduce((factorial, i) => factorial * (i + 1), 1);
const workers = world.size - 1;
const share = new Float64Array(1);

if (world.rank > 0) {
  for (let term = world.rank - 1; term < terms; term += workers) {
    share[0] += signedProduct(matrix, term);
  }
  world.send(share, 0);
}

onRoot(world, () => {
  let total = 0;
  for (let worker = 1; worker <= workers; worker++) {
    world.recv(share, worker);
    total += share[0];
  }
  const serial = determinant(matrix);
  checkFinite('the determinant', [total, serial]);
  console.log(`A\n${matrix.toString()}`);
  console.log(`determinant from ${terms} products: ${total}`);
  console.log(`serial, by minors: ${serial}`);
});
