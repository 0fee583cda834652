import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
// From dist/, because the WebAssembly kernel looks for its code beside the built file.
import { fieldOf, plainKernel } from '../../../dist/examples/solver/kernel.js';
import { wasmKernel } from '../../../dist/examples/solver/wasm-kernel.js';

const side = fc.integer({ min: 1, max: 9 });
// Small whole numbers, so that sums are exact in any order.
const values = fc.infiniteStream(fc.integer({ min: -9, max: 9 }));

describe.each([
  ['plain', plainKernel],
  ['wasm', wasmKernel],
])('the %s kernel', (_name, createKernel) => {
  test('makes the textbook iteration on a rectangle, and touches nothing else', () => {
    const property = fc.property(side, side, values, (rows, columns, stream) => {
      const stride = columns + 3;
      const rectangle = { first: stride + 2, stride, rows, columns };
      const kernel = createKernel((rows + 2) * stride);
      kernel.memory.forEach((_, i) => (kernel.memory[i] = stream.next().value));
      const expected = kernel.memory.slice();
      const [x, r, p, product] = [0, 1, 2, 3].map((field) => fieldOf(expected, field));
      const cells = Array.from(
        { length: rows * columns },
        (_, k) => rectangle.first + Math.floor(k / columns) * stride + (k % columns),
      );
      const sum = (term) => cells.reduce((total, i) => total + term(i), 0);

      for (const i of cells)
        product[i] = 4 * p[i] - p[i - 1] - p[i + 1] - p[i - stride] - p[i + stride];
      expect(kernel.applyStencil(rectangle)).toBe(sum((i) => p[i] * product[i]));
      for (const i of cells) r[i] -= 2 * product[i];
      expect(kernel.updateResidual(rectangle, 2)).toBe(sum((i) => r[i] ** 2));
      for (const i of cells) [x[i], p[i]] = [x[i] + 2 * p[i], r[i] + 3 * p[i]];
      kernel.advance(rectangle, 2, 3);
      expect(kernel.memory).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

test('WebAssembly takes up to 4 GiB of fields, and reaches the last cell', () => {
  const length = 2 ** 27;
  expect(wasmKernel(length + 1)).toMatch(/over 4 GiB/);
  const kernel = wasmKernel(length);
  const last = { first: length - 7 - 6, stride: 7, rows: 1, columns: 5 };
  fieldOf(kernel.memory, 2).fill(1, last.first, last.first + 5);
  expect(kernel.applyStencil(last)).toBe(12);
  expect(kernel.updateResidual(last, 1)).toBe(30);
});
