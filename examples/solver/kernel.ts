/** The solver's inner loops, which touch one block and know nothing of MPI. */
import { fieldLength, type Shape } from './block.js';

/**
 * A block's fields, all zero at first, and the three passes over them that make an iteration.
 * The last two run straight through the frame's columns, where the residual stays zero.
 */
export interface Kernel {
  readonly solution: Float64Array;
  readonly residual: Float64Array;
  readonly direction: Float64Array;
  /** Applies the stencil A to the direction; returns the block's share of direction · A direction. */
  applyStencil(): number;
  /** residual -= alpha A direction; returns the block's share of residual · residual. */
  updateResidual(alpha: number): number;
  /** solution += alpha direction, then direction = residual + beta direction. */
  advance(alpha: number, beta: number): void;
}

/** The loops in JavaScript. */
export function plainKernel(shape: Shape): Kernel {
  const { rows, columns } = shape;
  const stride = columns + 2;
  const end = (rows + 1) * stride;
  // The loops close over constants, so V8 compiles the arrays' addresses and lengths into them.
  const solution = new Float64Array(fieldLength(shape));
  const residual = new Float64Array(fieldLength(shape));
  const direction = new Float64Array(fieldLength(shape));
  const product = new Float64Array(fieldLength(shape));

  return {
    solution,
    residual,
    direction,
    applyStencil() {
      let sum = 0;
      for (let first = stride + 1; first < end; first += stride) {
        // Each read of an array is checked, so the row's cells are carried along, not read thrice.
        let left = direction[first - 1];
        let centre = direction[first];
        for (let i = first; i < first + columns; i++) {
          const right = direction[i + 1];
          const value = 4 * centre - left - right - direction[i - stride] - direction[i + stride];
          product[i] = value;
          sum += centre * value;
          left = centre;
          centre = right;
        }
      }
      return sum;
    },
    updateResidual(alpha) {
      let sum = 0;
      for (let i = stride; i < end; i++) {
        const value = residual[i] - alpha * product[i];
        residual[i] = value;
        sum += value * value;
      }
      return sum;
    },
    advance(alpha, beta) {
      for (let i = stride; i < end; i++) {
        const value = direction[i];
        solution[i] += alpha * value;
        direction[i] = residual[i] + beta * value;
      }
    },
  };
}
