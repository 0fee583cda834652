import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, describe, expect, test } from 'vitest';
import { heatColor } from '../../../examples/support/png.js';
import { mpis, pathOf, runCommands } from '../../support/index.js';
import { run, solve, SOLVER } from './jobs.js';

const folder = mkdtempSync(join(tmpdir(), 'solver-'));
afterAll(() => rmSync(folder, { recursive: true }));

const exact = (x, y) => Math.sin(3 * Math.PI * x * x) * Math.sin(2 * Math.PI * y * y);

/** The error of the discrete solution, found another way: serial over-relaxation. */
function serialMaxError(n) {
  const h = 1 / (n + 1);
  const e = 1e-4;
  const source = (x, y) =>
    (4 * exact(x, y) - exact(x - e, y) - exact(x + e, y) - exact(x, y - e) - exact(x, y + e)) /
    e ** 2;
  const u = Array.from({ length: n + 2 }, () => new Float64Array(n + 2));
  const cells = Array.from({ length: n * n }, (_, k) => {
    const [i, j] = [1 + Math.floor(k / n), 1 + (k % n)];
    return { i, j, b: h * h * source(j * h, i * h) };
  });
  const omega = 2 / (1 + Math.sin(Math.PI * h));
  for (let sweep = 0; sweep < 10 * (n + 1); sweep++) {
    for (const { i, j, b } of cells) {
      u[i][j] +=
        omega * ((u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1] + b) / 4 - u[i][j]);
    }
  }
  return Math.max(...cells.map(({ i, j }) => Math.abs(u[i][j] - exact(j * h, i * h))));
}

describe.each(mpis)('$name', (mpi) => {
  test.each([
    { ranks: 1, n: 17, kernel: 'plain' },
    { ranks: 4, n: 17, kernel: 'wasm' },
    { ranks: 6, n: 5, kernel: 'plain' },
    { ranks: 16, n: 17, kernel: 'auto' },
    { ranks: 3, n: 2, kernel: 'plain' },
  ])('$ranks ranks find the serial answer for n = $n ($kernel)', async ({ ranks, n, kernel }) => {
    const results = await solve(mpi, ranks, n, '--kernel', kernel);
    expect(Object.keys(results).join()).toBe(
      'ranks,n,iterations,residual,maxError,seconds,mpiSeconds',
    );
    expect(results).toMatchObject({ ranks, n });
    expect(results.maxError).toBeCloseTo(serialMaxError(n), 5);
    expect(results.residual).toBeLessThanOrEqual(1e-8);
    expect(results.iterations).toBeGreaterThan(n);
    expect(results.mpiSeconds).toBeLessThanOrEqual(results.seconds);
  });

  test('a bad option gets one message', async () => {
    const { code, stdout, stderr } = await run(mpi, 3, '--n', '0');
    expect(code).toBe(2);
    expect(stdout).not.toContain('iterations');
    expect(stderr.match(/--n must be a whole number/g)).toHaveLength(1);
  });
});

describe('on any MPI', () => {
  const [mpi] = mpis;

  test('doubling n cuts the error about fourfold', async () => {
    const [coarse, fine] = [await solve(mpi, 1, 64), await solve(mpi, 2, 128)];
    expect(coarse.maxError / fine.maxError).toBeCloseTo(4, 0);
  });

  // AddressSanitizer itself needs more address space.
  test.skipIf(process.env.TEST_PRELOAD)(
    'ranks without room for WebAssembly fall back, and one says so',
    async () => {
      const solver = [process.execPath, pathOf(SOLVER), '--n', '17', '--json'];
      // Enough for Intel MPI's shared memory, and less than V8 reserves for WebAssembly's.
      const limit = 6 * 2 ** 30;
      const { code, stdout, stderr } = await runCommands(mpi, [
        { ranks: 1, command: solver },
        { ranks: 2, command: ['prlimit', `--as=${limit}`, ...solver] },
      ]);
      expect(code, stderr).toBe(0);
      expect(stderr.match(/Using the plain, slower kernel: .*ulimit -v/g)).toHaveLength(1);
      expect(JSON.parse(stdout).maxError).toBeCloseTo(serialMaxError(17), 5);
    },
  );

  test('the heat map shows the solution with y pointing up', async () => {
    const path = join(folder, 'field.png');
    const { code, stdout, stderr } = await run(mpi, 4, '--n', '31', '--out', path);
    expect(code, stderr).toBe(0);
    expect(stdout).toContain('31 x 31 unknowns on 2 x 2 ranks');
    expect(stderr).toContain('100%');
    expect(stderr).not.toContain('plain');
    const { width, height, data } = PNG.sync.read(readFileSync(path));
    for (const row of [3, 14, 16, 27]) {
      for (const column of [5, 12, 22, 29]) {
        const x = Math.floor(((column + 0.5) / 31) * width);
        const y = Math.floor((1 - (row + 0.5) / 31) * height);
        const expected = heatColor((exact((column + 1) / 32, (row + 1) / 32) + 1) / 2);
        expected.forEach((channel, k) => {
          expect(Math.abs(data[4 * (y * width + x) + k] - channel)).toBeLessThan(12);
        });
      }
    }
  });

  test.each([
    ['a picture in a missing folder', ['--out', join(folder, 'missing/field.png')], /missing/g],
    ['a block too large for WebAssembly', ['--kernel', 'wasm', '--n', '20000'], /over 4 GiB/g],
  ])('%s is refused once, before the work', async (_name, args, message) => {
    const { code, stdout, stderr } = await run(mpi, 2, ...args);
    expect(code).toBe(2);
    expect(stdout).not.toContain('Poisson');
    expect(stderr.match(message)).toHaveLength(1);
  });
});
