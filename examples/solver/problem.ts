/**
 * The problem: -Δu = f on the unit square, with u = 0 on its edge. f is chosen so that
 * u(x, y) = sin(3πx²) sin(2πy²). With x and y for x² and y², u would be an eigenvector of the
 * stencil, and conjugate gradients would find it in one step.
 */
import { MAX, SUM, type Intracomm } from 'node-mpi';
import type { Field } from './block.js';

/** sin(kπt²) and its second derivative, at `count` grid points from number `first` on. */
function chirp(k: number, first: number, count: number, n: number) {
  const rate = k * Math.PI;
  return Array.from({ length: count }, (_, i) => {
    const t = (first + i + 1) / (n + 1);
    const value = Math.sin(rate * t * t);
    return { value, curvature: 2 * rate * Math.cos(rate * t * t) - (2 * rate * t) ** 2 * value };
  });
}

/** Visits the block with u and with h²f, the right-hand side of the stencil (4, -1, -1, -1, -1). */
function forEachCell(field: Field, visit: (index: number, u: number, b: number) => void): void {
  const { start, shape, globalShape } = field;
  const [n] = globalShape;
  const spacing = 1 / (n + 1);
  const alongX = chirp(3, start[1], shape[1], n);
  chirp(2, start[0], shape[0], n).forEach((y, row) => {
    const first = field.index(row, 0);
    alongX.forEach((x, column) => {
      const f = -(x.curvature * y.value + x.value * y.curvature);
      visit(first + column, x.value * y.value, spacing * spacing * f);
    });
  });
}

export function fillRightHandSide(field: Field): void {
  forEachCell(field, (index, _u, b) => (field.data[index] = b));
}

/** The largest distance of `solution` from the exact one. Collective. */
export function maxError(world: Intracomm, solution: Field): number {
  let largest = 0;
  forEachCell(solution, (i, u) => (largest = Math.max(largest, Math.abs(solution.data[i] - u))));
  return world.allreduce(largest, MAX);
}

/** How far `residual` is from b - A solution, relative to the size of those terms. Collective. */
export function misfit(world: Intracomm, solution: Field, residual: Field): number {
  const [x, stride] = [solution.data, solution.stride[0]];
  let [difference, size] = [0, 0];
  solution.exchange();
  forEachCell(solution, (i, _u, b) => {
    const product = 4 * x[i] - x[i - 1] - x[i + 1] - x[i - stride] - x[i + stride];
    difference += (b - product - residual.data[i]) ** 2;
    size += b ** 2 + x[i] ** 2;
  });
  return Math.sqrt(world.allreduce(difference, SUM) / world.allreduce(size, SUM));
}
