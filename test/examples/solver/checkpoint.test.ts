import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { checkCheckpoint } from '../../../dist/examples/solver/checkpoint.js';
import { mpis, pathOf, runCommands } from '../../support/index.js';
import { compileShared } from '../../support/libraries.js';
import { runNumpy } from '../../support/numpy.js';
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
    expect([code === 0, timedOut, existsSync(`${path}.partial.partial`)]).toEqual([
      false,
      false,
      true,
    ]);
    expect(iterationsIn(readFileSync(path))).toBe(10);

    const again = ['--restart', path, '--checkpoint', path, '--kernel', 'wasm'];
    const results = await solve(mpi, 6, N, ...again);
    expectSameAnswer(results);
    expect(iterationsIn(readFileSync(path))).toBe(results.iterations);
    expect(readdirSync(folder).filter((name) => name.endsWith('.partial'))).toEqual([]);
  });
});

// Written by version 0.1.0, at commit fb89d65, with `--n 9 --tol 0.1`. Left to run, that version
// ends after 29 iterations with this error.
const RELEASED = pathOf(new URL('released-checkpoint.npy', import.meta.url));
const RELEASED_ANSWER = { iterations: 29, maxError: expect.closeTo(0.20788926287, 10) };

test('a checkpoint of the first release restarts', async () => {
  expect(await solve(mpis[0], 3, 9, '--restart', RELEASED)).toMatchObject(RELEASED_ANSWER);
});

function edited(name, edit) {
  const [path, bytes] = [join(folder, `${name}.npy`), readFileSync(RELEASED)];
  edit(bytes);
  writeFileSync(path, bytes);
  return path;
}

test("a restart goes on from the file's count, and not from the start", async () => {
  const path = edited('count', (bytes) => {
    bytes.write('<i8', bytes.lastIndexOf('<f8'));
    bytes.writeBigInt64LE(1003n, bytes.length - 8);
  });
  expect(await solve(mpis[0], 1, 9, '--restart', path)).toMatchObject({ iterations: 1029 });
});

const setCell = (field, value) => (bytes) =>
  bytes.writeDoubleLE(value, 128 + 8 * (81 * field + 75));

test.each([
  ['a NaN', setCell(0, NaN), /its solution has a NaN/g],
  ['a changed solution', setCell(0, 1), /its residual is not that of its solution/g],
  ['a changed direction', setCell(2, 1), /its direction does not fit/g],
])('a checkpoint with %s is refused once', async (name, edit, message) => {
  const { code, stderr } = await run(mpis[0], 2, '--n', '9', '--restart', edited(name, edit));
  expect([code, stderr.match(message)?.length]).toEqual([2, 1]);
});

test('NumPy opens a checkpoint, and one that it saves again restarts', async ({ skip }) => {
  const resaved = join(folder, 'resaved.npy');
  const script = `
with open(sys.argv[1], 'rb') as file:
    fields, iterations = np.load(file), np.load(file)
with open(sys.argv[2], 'wb') as file:
    np.lib.format.write_array(file, np.asfortranarray(fields.astype('>f8')), (2, 0))
    np.save(file, np.array([iterations], '>i4'))
t = np.arange(1, ${N} + 1) / (${N} + 1)
exact = np.outer(np.sin(2 * np.pi * t * t), np.sin(3 * np.pi * t * t))
print([list(fields.shape), float(iterations), float(np.abs(fields[0] - exact).max())])`;
  const output = runNumpy(script, finished, resaved);
  if (output === null) skip('there is no Python with NumPy');
  const [shape, iterations, maxError] = JSON.parse(output);
  expect(shape).toEqual([3, N, N]);
  expectSameAnswer({ iterations, maxError });
  expectSameAnswer(await solve(mpis[0], 2, N, '--restart', resaved));
});

test("the header is what NumPy's format lays down", () => {
  const header = readFileSync(finished).toString('latin1', 0, 128);
  const dictionary = "{'descr': '<f8', 'fortran_order': False, 'shape': (3, 17, 17), }";
  expect(header).toBe(`\x93NUMPY\x01\x00\x76\x00${dictionary.padEnd(117)}\n`);
});

const replaced = (from, to) => (bytes) =>
  Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');

test.each([
  ['truncated', (bytes) => bytes.subarray(0, 5000), /truncated: it has 5000 bytes, .* end at 7064/],
  ['cut in its count', (bytes) => bytes.subarray(0, -1), /truncated, too long or changed/],
  ['only the fields', (bytes) => bytes.subarray(0, 7064), /does not end with a count/],
  ['empty', (bytes) => bytes.subarray(0, 0), /not a checkpoint of this solver: it has no .npy/],
  ['too long', (bytes) => Buffer.concat([bytes, bytes]), /too long/],
  ['of another kind', (bytes) => bytes.subarray(1), /not a checkpoint of this solver/],
  ['of floats', replaced('<f8', '<f4'), /holds f4\[3 x 17 x 17\], not f8/],
  ['of another shape', replaced('17)', '16)'), /holds f8\[3 x 17 x 16\]/],
  ['of a count that is NaN', replaced(/.{8}$/s, '\xff'.repeat(8)), /does not end with a count/],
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
