/** Sums and extremes over the cells of all blocks. Halos don't count. */
import { MAX, type Intracomm } from '../../index.js';
import { everywhere, sumOfShares, together } from './agreement.js';
import { holdsBigints } from './elements.js';
import { refuse } from './errors.js';
import { exactSum } from './exact-sum.js';
import type { Family } from './family.js';
import { forEachOffset, simplify, type Cells } from './views.js';

/** The cells to sum, or with `b` the two arrays whose products to sum. */
export interface Terms {
  readonly a: Cells;
  readonly b: Cells | null;
  readonly exact: boolean;
}

type Run<T> = (
  a: ArrayLike<T>,
  inA: number,
  b: ArrayLike<T> | null,
  inB: number,
  n: number,
) => void;

/** Calls `visit` for each stretch of cells that has no gap in either array. */
function forEachRun<T>({ distribution }: Family, a: Cells, b: Cells | null, visit: Run<T>): void {
  if (distribution.box === null) return;
  const [viewA, viewB] = simplify(a, b ?? a);
  const last = viewA.shape.length - 1;
  const isRun = viewA.stride[last] === 1 && viewB.stride[last] === 1;
  const length = isRun ? viewA.shape[last] : 1;
  const [dataA, dataB] = [a, b].map((cells) => cells?.data ?? null) as unknown as ArrayLike<T>[];
  forEachOffset(viewA, viewB, isRun ? last : last + 1, (inA, inB) =>
    visit(dataA, inA, dataB, inB, length),
  );
}

function sumOfRun(a: ArrayLike<number>, first: number, count: number): number {
  let sum = 0;
  for (let i = first; i < first + count; i++) sum += a[i];
  return sum;
}

function dotOfRun(a: ArrayLike<number>, inA: number, b: ArrayLike<number>, inB: number, n: number) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += a[inA + i] * b[inB + i];
  return sum;
}

function plainShare(family: Family, { a, b }: Terms): number {
  let sum = 0;
  forEachRun<number>(family, a, b, (x, inX, y, inY, count) => {
    sum += y === null ? sumOfRun(x, inX, count) : dotOfRun(x, inX, y, inY, count);
  });
  return sum;
}

/** It doesn't wrap at 64 bits, so no op of MPI's can make it. */
function bigintSum(family: Family, { a, b }: Terms): bigint {
  let sum = 0n;
  forEachRun<bigint>(family, a, b, (x, inX, y, inY, count) => {
    for (let i = 0; i < count; i++) sum += y === null ? x[inX + i] : x[inX + i] * y[inY + i];
  });
  return family.comm.objects.allreduce(sum, (left, right) => left + right);
}

/** `read` checks the arguments of `call`. A plain sum takes one reduction, and the others two. */
export function sumOver(family: Family, call: string, read: () => Terms): number | bigint {
  const isBig = holdsBigints(family.element);
  const { given } = together(family.comm, call, () => {
    const given = read();
    const share = given.exact || isBig ? 0 : plainShare(family, given);
    return { given, share, terms: given.exact ? '{ exact: true }' : '' };
  });
  if (isBig) return bigintSum(family, given);
  if (!given.exact) return sumOfShares();
  exactSum.clear();
  forEachRun(family, given.a, given.b, exactSum.add);
  return exactSum.total(family.comm);
}

function largestOfRun(a: ArrayLike<number>, first: number, count: number, sign: number): number {
  let largest = -Infinity;
  for (let i = first; i < first + count; i++) largest = Math.max(largest, sign * a[i]);
  return largest;
}

/** As `Math.max`. MPI's `MAX` may drop a NaN, and take either zero. */
function largestOf(comm: Intracomm, value: number): number {
  const isNaN = Number.isNaN(value);
  const facts = Float64Array.of(isNaN ? 0 : value, Number(isNaN), Number(Object.is(value, 0)));
  const [largest, hasNaN, hasPositiveZero] = comm.allreduce(facts, MAX);
  if (hasNaN) return NaN;
  return largest === 0 && hasPositiveZero ? 0 : largest;
}

function bigintExtreme(family: Family, call: 'min' | 'max', cells: Cells): bigint {
  const pick = (a: bigint | null, b: bigint | null) =>
    a === null || (b !== null && (call === 'min' ? b < a : b > a)) ? b : a;
  let found: bigint | null = null;
  forEachRun<bigint>(family, cells, null, (data, first, _b, _inB, count) => {
    for (let i = first; i < first + count; i++) found = pick(found, data[i]);
  });
  const extreme = family.comm.objects.allreduce<bigint | null>(found, pick);
  return extreme ?? refuse(call, 'MPI_ERR_COUNT', 'the array has no cells.');
}

export function extremeOf(family: Family, call: 'min' | 'max', cells: Cells): number | bigint {
  everywhere(family.comm, call, () => null);
  if (holdsBigints(family.element)) return bigintExtreme(family, call, cells);
  const sign = call === 'min' ? -1 : 1;
  let largest = -Infinity;
  forEachRun<number>(family, cells, null, (data, first, _b, _inB, count) => {
    largest = Math.max(largest, largestOfRun(data, first, count, sign));
  });
  return sign * largestOf(family.comm, largest);
}
