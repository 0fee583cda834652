import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { scratchPath, test } from '../support/ranks.js';
import { after, assertClose, numbersIn, runExample } from './run-example.js';

test('heat decays as theory says', { ranks: [1, 6] }, async (world) => {
  const lines = await runExample(world, 'grids/heat --n 11 --steps 12 --out heat.png');
  // The slow wave is an eigenvector of the step, and the fast one holds no heat.
  const angle = Math.PI / 12;
  const decay = (1 - 0.75 * (1 - Math.cos(angle))) ** 12;
  assertClose(
    Number(after(lines, 'total heat')),
    (decay / 2) * (12 * Math.tan(angle / 2)) ** -3,
    1e-15,
  );
  assert(numbersIn(after(lines, 'max error'))[0] < 5e-3);

  // The fast wave warms the lower left, and cools the upper left.
  const { PNG } = await import('pngjs');
  const { data } = PNG.sync.read(readFileSync(scratchPath('heat.png')));
  const brightness = (x, y) =>
    data
      .subarray(4 * (512 * y + x))
      .slice(0, 3)
      .reduce((a, b) => a + b);
  assert(brightness(70, 400) > brightness(70, 111) + 200);
});

test('the FFT finds the two waves, and its inverse the input', { ranks: [1, 5] }, async (world) => {
  const lines = await runExample(world, 'grids/fft --n 16');
  assert.deepEqual(lines.slice(0, -1), [
    'peak at kx 3, ky 5: amplitude 1.000000',
    'peak at kx 7, ky -2: amplitude 0.500000',
    'peak at kx -7, ky 2: amplitude 0.500000',
    'peak at kx -3, ky -5: amplitude 1.000000',
  ]);
  assert(Number(after(lines, 'there and back, max error')) < 1e-14);
});
