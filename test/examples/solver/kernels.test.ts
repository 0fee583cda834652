import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
// From dist/, because the WebAssembly kernel looks for its code beside the built file.
import { plainKernel } from '../../../dist/examples/solver/kernel.js';
import { fitsWasmMemory, wasmKernel } from '../../../dist/examples/solver/wasm-kernel.js';

const side = fc.integer({ min: 1, max: 9 });
// Small whole numbers, so that sums are exact in any order.
const values = fc.infiniteStream(fc.integer({ min: -9, max: 9 }));

describe.each([
  ['plain', plainKernel],
  ['wasm', wasmKernel],
])('the %s kernel', (_name, createKernel) => {
  test('makes the textbook iteration on a block of any shape', () => {
    const property = fc.property(side, side, values, (rows, columns, stream) => {
      const kernel = createKernel({ rows, columns });
      const stride = columns + 2;
      const cells = Array.from(
        { length: rows * columns },
        (_, k) => (Math.floor(k / columns) + 1) * stride + (k % columns) + 1,
      );
      for (const i of cells) {
        kernel.solution[i] = stream.next().value;
        kernel.residual[i] = stream.next().value;
        for (const step of [0, -1, 1, -stride, stride]) {
          kernel.direction[i + step] = stream.next().value;
        }
      }
      const [x, r, p] = [kernel.solution, kernel.residual, kernel.direction].map((f) => [...f]);
      const product = (i) => 4 * p[i] - p[i - 1] - p[i + 1] - p[i - stride] - p[i + stride];
      const nextResidual = (i) => r[i] - 2 * product(i);
      const sum = (term) => cells.reduce((total, i) => total + term(i), 0);

      expect(kernel.applyStencil()).toBe(sum((i) => p[i] * product(i)));
      expect(kernel.updateResidual(2)).toBe(sum((i) => nextResidual(i) ** 2));
      kernel.advance(2, 3);
      expect(cells.map((i) => [kernel.solution[i], kernel.direction[i]])).toEqual(
        cells.map((i) => [x[i] + 2 * p[i], nextResidual(i) + 3 * p[i]]),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

test('a block fits WebAssembly up to 4 GiB of fields', () => {
  expect(fitsWasmMemory({ rows: 2 ** 14 - 2, columns: 2 ** 13 - 2 })).toBe(true);
  expect(fitsWasmMemory({ rows: 2 ** 14 - 1, columns: 2 ** 13 - 2 })).toBe(false);
});
