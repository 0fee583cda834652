/** The solver's inner loops in WebAssembly SIMD. MPI reads and writes the module's own memory. */
import { readFileSync } from 'node:fs';
import { FIELDS, type Kernel } from './kernel.js';

/** What assembly/kernels.ts exports. */
type Loops = Record<'applyStencil' | 'updateResidual' | 'advance', (...args: number[]) => number>;

// TypeScript keeps these types with the browser's, which the project doesn't load.
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Loops };
  validate(code: Uint8Array): boolean;
};

const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
const CELL = Float64Array.BYTES_PER_ELEMENT;

/** The loops of assembly/kernels.ts, for fields of `length` elements; or why they can't be had. */
export function wasmKernel(length: number): Kernel | string {
  const pages = Math.ceil((FIELDS * length * CELL) / PAGE_BYTES);
  if (pages > MAX_PAGES) return 'a block needs over 4 GiB, the most that WebAssembly addresses';
  const code = readFileSync(new URL('../solver-kernels.wasm', import.meta.url));
  if (typeof WebAssembly === 'undefined' || !WebAssembly.validate(code)) {
    return 'this Node runs no WebAssembly SIMD';
  }
  let memory;
  try {
    // It can't grow: that would detach the views that the halo's requests hold.
    memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return 'there is no room for a WebAssembly memory (is `ulimit -v` set?)';
  }
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code), { env: { memory } });
  const { applyStencil, updateResidual, advance } = exports;

  const [residual, direction, product] = [1, 2, 3].map((field) => field * length * CELL);
  return {
    memory: new Float64Array(memory.buffer, 0, FIELDS * length),
    applyStencil({ first, stride, rows, columns }) {
      const at = first * CELL;
      return applyStencil(direction + at, product + at, stride * CELL, rows, columns * CELL);
    },
    updateResidual({ first, stride, rows, columns }, alpha) {
      const at = first * CELL;
      return updateResidual(
        residual + at,
        product + at,
        stride * CELL,
        rows,
        columns * CELL,
        alpha,
      );
    },
    advance({ first, stride, rows, columns }, alpha, beta) {
      const at = first * CELL;
      advance(at, residual + at, direction + at, stride * CELL, rows, columns * CELL, alpha, beta);
    },
  };
}
