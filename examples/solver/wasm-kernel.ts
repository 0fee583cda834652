/** The solver's inner loops in WebAssembly SIMD. MPI reads and writes the module's own memory. */
import { readFileSync } from 'node:fs';
import { fieldLength, type Shape } from './block.js';
import type { Kernel } from './kernel.js';

/** What assembly/kernels.ts exports. */
type Loops = Record<'applyStencil' | 'updateResidual' | 'advance', (...args: number[]) => number>;

// TypeScript keeps these types with the browser's, which the project doesn't load.
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Loops };
};

const FIELDS = 4;
const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
const CELL_BYTES = Float64Array.BYTES_PER_ELEMENT;

function pagesFor(shape: Shape): number {
  return Math.ceil((FIELDS * fieldLength(shape) * CELL_BYTES) / PAGE_BYTES);
}

/** Whether a block's fields fit the 4 GiB that WebAssembly can address. */
export function fitsWasmMemory(shape: Shape): boolean {
  return pagesFor(shape) <= MAX_PAGES;
}

/** The loops of assembly/kernels.ts, on fields that are views of its memory. */
export function wasmKernel(shape: Shape): Kernel {
  // The memory can't grow: that would detach the views that the halo's requests hold.
  const memory = new WebAssembly.Memory({ initial: pagesFor(shape), maximum: pagesFor(shape) });
  const code = readFileSync(new URL('../solver-kernels.wasm', import.meta.url));
  const instance = new WebAssembly.Instance(new WebAssembly.Module(code), { env: { memory } });
  const loops = instance.exports;

  const length = fieldLength(shape);
  const [solution, residual, direction, product] = Array.from(
    { length: FIELDS },
    (_, field) => field * length * CELL_BYTES,
  );
  const stride = (shape.columns + 2) * CELL_BYTES;
  const end = (shape.rows + 1) * stride;
  return {
    solution: new Float64Array(memory.buffer, solution, length),
    residual: new Float64Array(memory.buffer, residual, length),
    direction: new Float64Array(memory.buffer, direction, length),
    applyStencil: () => loops.applyStencil(direction, product, stride, end),
    updateResidual: (alpha) => loops.updateResidual(residual, product, stride, end, alpha),
    advance: (alpha, beta) =>
      loops.advance(solution, residual, direction, stride, end, alpha, beta),
  };
}
