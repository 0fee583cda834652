import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { checkCheckpoint } from '../../../dist/examples/solver/checkpoint.js';
import { mpis, pathOf, runCommands } from '../../support/index.js';
import { compileShared } from '../../support/libraries.js';
import { run, solve, SOLVER } from './jobs.js';

const N = 17;
const folder = mkdtempSync(join(tmpdir(), 'checkpoint-'));
afterAll(() => rmSync(folder, { recursive: true }));

const finished = join(folder, 'finished.npy');
let uninterrupted;
beforeAll(async () => {
  uninterrupted = await solve(mpis[0], 1, N, '--checkpoint', finished);
});

function expectSameAnswer({ iterations, maxError }) {
  // Sums are taken in another order, which can move the last step.
  expect(Math.abs(iterations - uninterrupted.iterations)).toBeLessThanOrEqual(1);
  expect(maxError).toBeCloseTo(uninterrupted.maxError, 7);
}

const iterationsIn = (bytes) => bytes.readDoubleLE(bytes.length - 8);

describe.each(mpis)('$name', (mpi) => {
  test('a job of 4 ranks killed in mid-write leaves a checkpoint that 6 ranks finish', async () => {
    const path = join(folder, `${mpi.vendor}-${mpi.version}.npy`);
    const killer = compileShared(new URL('kill-in-mid-write.c', import.meta.url));
    const args = ['--n', String(N), '--checkpoint', path, '--every', '10'];
    const command = ['env', `LD_PRELOAD=${killer}`, process.execPath, pathOf(SOLVER), ...args];
    const { code, timedOut } = await runCommands(mpi, [{ ranks: 4, command }]);
    expect([code === 0, timedOut, existsSync(`${path}.partial`)]).toEqual([false, false, true]);
    expect(iterationsIn(readFileSync(path))).toBe(10);

    const again = ['--restart', path, '--checkpoint', path, '--kernel', 'wasm'];
    const results = await solve(mpi, 6, N, ...again);
    expectSameAnswer(results);
    expect(iterationsIn(readFileSync(path))).toBe(results.iterations);
    expect(existsSync(`${path}.partial`)).toBe(false);
  });
});

test("a restart goes on from the file's numbers, and not from the start", async () => {
  const path = join(folder, 'altered.npy');
  const bytes = readFileSync(finished);
  bytes.writeDoubleLE(1000, 128);
  writeFileSync(path, bytes);
  const { iterations, maxError } = await solve(mpis[0], 1, N, '--restart', path);
  expect(iterations).toBe(uninterrupted.iterations);
  expect(maxError).toBeCloseTo(1000, 1);
});

// The second is the one that `npm run bench` sets up.
const python = ['python3', pathOf('build/bench/python/bin/python')].find(
  (candidate) => spawnSync(candidate, ['-c', 'import numpy']).status === 0,
);

test.skipIf(!python)('NumPy opens a checkpoint', () => {
  const script = `
import json, sys, numpy as np
with open(sys.argv[1], 'rb') as file:
    fields, iterations = np.load(file), np.load(file)
t = np.arange(1, ${N} + 1) / (${N} + 1)
exact = np.outer(np.sin(2 * np.pi * t * t), np.sin(3 * np.pi * t * t))
print(json.dumps([fields.shape, float(iterations), float(np.abs(fields[0] - exact).max())]))`;
  const output = execFileSync(python, ['-c', script, finished], { encoding: 'utf8' });
  const [shape, iterations, maxError] = JSON.parse(output);
  expect(shape).toEqual([3, N, N]);
  expectSameAnswer({ iterations, maxError });
});

test("the header is what NumPy's format lays down", () => {
  const header = readFileSync(finished).toString('latin1', 0, 128);
  const dictionary = "{'descr': '<f8', 'fortran_order': False, 'shape': (3, 17, 17), }";
  expect(header).toBe(`\x93NUMPY\x01\x00\x76\x00${dictionary.padEnd(117)}\n`);
});

test.each([
  [
    'truncated',
    (bytes) => bytes.subarray(0, -1),
    /truncated: it has 7199 bytes, and should have 7200/,
  ],
  [
    'empty',
    (bytes) => bytes.subarray(0, 0),
    /not a checkpoint of this solver: it has only 0 bytes/,
  ],
  ['too long', (bytes) => Buffer.concat([bytes, bytes]), /too long/],
  ['of another kind', (bytes) => bytes.subarray(1), /not a checkpoint of this solver/],
])('a file that is %s is refused with the cause', (name, damage, message) => {
  const path = join(folder, `${name}.npy`);
  writeFileSync(path, damage(readFileSync(finished)));
  expect(() => checkCheckpoint(path, N)).toThrow(message);
});

test('a wrong grid size is refused once, with the right one', async () => {
  const { code, stderr } = await run(mpis[0], 3, '--n', '1', '--restart', finished);
  expect(code).toBe(2);
  expect(stderr.match(/holds a grid of 17 x 17, not 1 x 1\. Pass --n 17/g)).toHaveLength(1);
});
