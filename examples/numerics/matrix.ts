/** Dense matrices, and the serial arithmetic that the parallel programs are checked against. */
import assert from 'node:assert';
import { formatTable, integer, Random, range, sameValues, seedOption } from '../support/index.js';
import type { Values } from '../support/index.js';

const LARGEST_PRINTED = 16;

/** A matrix stored row by row, so that a run of rows is one contiguous buffer. */
export class Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;

  constructor(rows: number, columns: number, data?: Float64Array) {
    this.rows = rows;
    this.columns = columns;
    this.data = data ?? new Float64Array(rows * columns);
  }

  /** Small whole numbers, whose sums are exact in whatever order they are added. */
  static random(rows: number, columns: number, random: Random): Matrix {
    return new Matrix(rows, columns, random.integers(rows * columns, -9, 9));
  }

  at(row: number, column: number): number {
    return this.data[row * this.columns + column];
  }

  /** A view of one row, not a copy. */
  row(index: number): Float64Array {
    return this.data.subarray(index * this.columns, (index + 1) * this.columns);
  }

  /** A copy that is cut, or padded with zeros, to the given shape. */
  resized(rows: number, columns: number): Matrix {
    const copy = new Matrix(rows, columns);
    for (const i of range(Math.min(rows, this.rows))) {
      copy.row(i).set(this.row(i).subarray(0, columns));
    }
    return copy;
  }

  /** What is left without one row and one column. */
  without(row: number, column: number): Matrix {
    const { rows, columns, data } = this;
    const rest = data.filter((_, i) => Math.floor(i / columns) !== row && i % columns !== column);
    return new Matrix(rows - 1, columns - 1, rest);
  }

  toString(): string {
    if (Math.max(this.rows, this.columns) > LARGEST_PRINTED) {
      return `  (${this.rows} x ${this.columns}, too large to print)`;
    }
    const rounded = (value: number) => Number(value.toPrecision(10));
    return formatTable(range(this.rows).map((i) => Array.from(this.row(i), rounded)));
  }
}

/** Adds the product of `a` and `b` to `c`, a new matrix of zeros if left out, and returns `c`. */
export function multiply(a: Matrix, b: Matrix, c = new Matrix(a.rows, b.columns)): Matrix {
  for (let i = 0; i < a.rows; i++) {
    const target = c.row(i);
    for (let k = 0; k < a.columns; k++) {
      const factor = a.at(i, k);
      for (let j = 0; j < b.columns; j++) target[j] += factor * b.data[k * b.columns + j];
    }
  }
  return c;
}

/** The determinant, by expansion along the first row. */
export function determinant(matrix: Matrix): number {
  if (matrix.rows === 0) return 1;
  return matrix.row(0).reduce((total, value, j) => total + value * cofactor(matrix, 0, j), 0);
}

/** The signed minor of an element. */
export function cofactor(matrix: Matrix, row: number, column: number): number {
  return (-1) ** (row + column) * determinant(matrix.without(row, column));
}

/** The options of every program that computes C = A B. */
export const productOptions = {
  rows: integer('rows of A', 8, { max: 10_000 }),
  inner: integer('columns of A and rows of B', 5, { max: 10_000 }),
  columns: integer('columns of B', 3, { max: 10_000 }),
  seed: seedOption,
};

/** A, B and room for C. Only rank 0 has them: the other ranks must be sent what they need. */
export interface Product {
  a: Matrix;
  b: Matrix;
  c: Matrix;
}

export function randomProduct(options: Values<typeof productOptions>): Product {
  const { rows, inner, columns, seed } = options;
  const random = new Random(seed);
  const a = Matrix.random(rows, inner, random);
  return { a, b: Matrix.random(inner, columns, random), c: new Matrix(rows, columns) };
}

/** Prints the three matrices, and checks C against the serial product. */
export function reportProduct({ a, b, c }: Product): void {
  console.log(`A\n${a.toString()}\nB\n${b.toString()}\nC\n${c.toString()}`);
  assert(sameValues(c.data, multiply(a, b).data), 'C differs from the serial product');
  console.log('C equals the serial product');
}
