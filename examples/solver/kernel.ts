/** The solver's inner loops, which touch one block and know nothing of MPI. */

/** Some of a block's cells. They begin at element `first` of a field, whose rows are `stride` apart. */
export interface Rectangle {
  readonly first: number;
  readonly stride: number;
  readonly rows: number;
  readonly columns: number;
}

/** The solution, the residual, the direction, and A direction. */
export const FIELDS = 4;

/** A block's fields, all zero at first, and the loops over them that make an iteration. */
export interface Kernel {
  /** The fields, one after the other. */
  readonly memory: Float64Array;
  /** Applies the stencil A to the direction; returns the cells' share of direction · A direction. */
  applyStencil(cells: Rectangle): number;
  /** residual -= alpha A direction; returns the cells' share of residual · residual. */
  updateResidual(cells: Rectangle, alpha: number): number;
  /** solution += alpha direction, then direction = residual + beta direction. */
  advance(cells: Rectangle, alpha: number, beta: number): void;
}

export function fieldOf(memory: Float64Array, index: number): Float64Array {
  const length = memory.length / FIELDS;
  return memory.subarray(index * length, (index + 1) * length);
}

/** The loops in JavaScript, for fields of `length` elements. */
export function plainKernel(length: number): Kernel {
  const memory = new Float64Array(FIELDS * length);
  // The loops close over constants, so V8 compiles the arrays' addresses and lengths into them.
  const solution = fieldOf(memory, 0);
  const residual = fieldOf(memory, 1);
  const direction = fieldOf(memory, 2);
  const product = fieldOf(memory, 3);

  // A function for each row, since V8 does that only for loops that are not nested.
  function stencilRow(first: number, end: number, stride: number): number {
    let sum = 0;
    // Each read of an array is checked, so the row's cells are carried along, not read thrice.
    let left = direction[first - 1];
    let centre = direction[first];
    for (let i = first; i < end; i++) {
      const right = direction[i + 1];
      const value = 4 * centre - left - right - direction[i - stride] - direction[i + stride];
      product[i] = value;
      sum += centre * value;
      left = centre;
      centre = right;
    }
    return sum;
  }

  function residualRow(first: number, end: number, alpha: number): number {
    let sum = 0;
    for (let i = first; i < end; i++) {
      const value = residual[i] - alpha * product[i];
      residual[i] = value;
      sum += value * value;
    }
    return sum;
  }

  function advanceRow(first: number, end: number, alpha: number, beta: number): void {
    for (let i = first; i < end; i++) {
      const value = direction[i];
      solution[i] += alpha * value;
      direction[i] = residual[i] + beta * value;
    }
  }

  return {
    memory,
    applyStencil({ first, stride, rows, columns }) {
      let sum = 0;
      for (let row = 0; row < rows; row++, first += stride) {
        sum += stencilRow(first, first + columns, stride);
      }
      return sum;
    },
    updateResidual({ first, stride, rows, columns }, alpha) {
      let sum = 0;
      for (let row = 0; row < rows; row++, first += stride) {
        sum += residualRow(first, first + columns, alpha);
      }
      return sum;
    },
    advance({ first, stride, rows, columns }, alpha, beta) {
      for (let row = 0; row < rows; row++, first += stride) {
        advanceRow(first, first + columns, alpha, beta);
      }
    },
  };
}
