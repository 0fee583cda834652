/**
 * The problem: -Δu = f on the unit square, with u = 0 on its edge. f is chosen so that
 * u(x, y) = sin(3πx²) sin(2πy²). With x and y for x² and y², u would be an eigenvector of the
 * stencil, and conjugate gradients would find it in one step.
 */
import { indexOf, type Block } from './block.js';

/** sin(kπt²) and its second derivative, at `count` grid points from number `first` on. */
function chirp(k: number, first: number, count: number, n: number) {
  const rate = k * Math.PI;
  return Array.from({ length: count }, (_, i) => {
    const t = (first + i + 1) / (n + 1);
    const value = Math.sin(rate * t * t);
    return { value, curvature: 2 * rate * Math.cos(rate * t * t) - (2 * rate * t) ** 2 * value };
  });
}

function forEachCell(block: Block, visit: (index: number, u: number, f: number) => void): void {
  const alongX = chirp(3, block.firstColumn, block.columns, block.n);
  chirp(2, block.firstRow, block.rows, block.n).forEach((y, row) => {
    alongX.forEach((x, column) => {
      const f = -(x.curvature * y.value + x.value * y.curvature);
      visit(indexOf(block, row, column), x.value * y.value, f);
    });
  });
}

/** Fills `field` with h²f, the right-hand side that goes with the stencil (4, -1, -1, -1, -1). */
export function fillRightHandSide(block: Block, field: Float64Array): void {
  const spacing = 1 / (block.n + 1);
  forEachCell(block, (index, _u, f) => (field[index] = spacing * spacing * f));
}

/** The largest distance of `solution` from the exact one, within this block. */
export function maxError(block: Block, solution: Float64Array): number {
  let largest = 0;
  forEachCell(block, (index, u) => (largest = Math.max(largest, Math.abs(solution[index] - u))));
  return largest;
}
