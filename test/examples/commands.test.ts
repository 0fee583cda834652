/** The examples as commands of their own: how they start, and how they refuse to. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { mpis, pathOf, runProgram, type TestMpi } from '../support/index.js';
import { filesOf, openingCommands, sourceOf, TOPICS } from './programs.js';

const directory = mkdtempSync(join(tmpdir(), 'node-mpi-examples-'));
afterAll(() => rmSync(directory, { recursive: true }));

function run(mpi: TestMpi, ranks: number, command: string) {
  const [name, ...args] = command.split(' ');
  return runProgram(mpi, `dist/examples/${name}.js`, { ranks, args, cwd: directory });
}

async function expectRefusal(mpi: TestMpi, ranks: number, command: string, message: string) {
  const { code, stdout, stderr } = await run(mpi, ranks, command);
  // The launcher may add a notice of its own, which names no script.
  expect(stderr.split('\n').filter((line) => line.includes('.js'))).toEqual([message]);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
}

describe.each(mpis)('$name', (mpi) => {
  test('--help is printed once, also on a rank count that does not fit', async () => {
    const { code, stdout } = await run(mpi, 2, 'numerics/fox --help');
    expect(code).toBe(0);
    expect(stdout.match(/Usage/g)).toHaveLength(1);
    expect(stdout).toContain('Runs on a square number of ranks');
    expect(stdout).toMatch(/--order N +rows of each matrix \(default: 6\)/);
  });

  test('a rank count that does not fit gets one message with those that do', () =>
    expectRefusal(
      mpi,
      3,
      'numerics/fox',
      'fox.js: needs a square number of ranks (1, 4, 9, 16, ...), but was started on 3.',
    ));

  test('a bad option gets one message', () =>
    expectRefusal(mpi, 3, 'basics/ring --size 3', 'ring.js: unknown option --size. See --help.'));

  test('a bad file on another rank than 0 gets one message, and loses no total', async () => {
    writeFileSync(join(directory, '0.txt'), '1\n');
    writeFileSync(join(directory, '1.txt'), '1\n\n2.5\n');
    writeFileSync(join(directory, 'total.txt'), '42\n');
    const message = 'semaphore.js: 1.txt, line 3: 2.5 is not an integer of less than 2^53';
    await expectRefusal(mpi, 2, 'coordination/semaphore --directory .', message);
    expect(readFileSync(join(directory, 'total.txt'), 'utf8')).toBe('42\n');
  });
});

test.each([
  [
    'numerics/determinant',
    2,
    '1 2\n3\n',
    ', line 2: each of the 2 rows needs as many numbers, not 1',
  ],
  ['numerics/inverse-pipeline', 3, '1 2 3 4', ' holds 4 numbers, but each matrix takes nine'],
  ['coordination/probe-echo', 2, '0 1\n1 2\n', ', line 2: an edge is two ranks from 0 to 1'],
  ['coordination/probe-echo', 3, '0 1\n', ': no path leads from rank 0 to rank 2'],
])('%s on %i ranks refuses the numbers %j', (name, ranks, content, problem) => {
  writeFileSync(join(directory, 'input'), content);
  const message = `${name.split('/')[1]}.js: input${problem}`;
  return expectRefusal(mpis[0], ranks, `${name} --input input`, message);
});

test.concurrent.for([
  ['numerics/determinant --input huge', 2],
  ['numerics/inverse-pipeline --input huge', 3],
  ['numerics/inverse-pipeline --input tiny', 3],
  ['numerics/min-max --step 1e308', 3],
  ['async/mandelbrot --span 1e308', 1],
] as const)('%s fails, and prints no NaN as its result', async ([command, ranks], { expect }) => {
  for (const [name, e] of Object.entries({ huge: 'e200', tiny: 'e-200' })) {
    const rows = '2 1 1\n1 2 1\n1 1 2\n'.replace(/\d/g, `$&${e}`);
    if (!existsSync(join(directory, name))) writeFileSync(join(directory, name), rows);
  }
  const { code, stdout, stderr } = await run(mpis[0], ranks, command);
  expect(stderr).toContain('beyond the range of a double');
  expect(stdout).not.toMatch(/NaN|Infinity|singular/);
  expect(code).toBe(2);
});

test('an output that cannot be written gets one message', async () => {
  const { code, stderr } = await run(mpis[0], 2, 'sorting/shell --count 9 --output none/out');
  expect(code).toBe(2);
  expect(stderr.match(/no such file or directory.*none\/out/g)).toHaveLength(1);
});

test('every program opens with the command that runs it', () => {
  const isProgram = (name: string) => !/^export /m.test(sourceOf(name));
  expect(openingCommands.map(({ name }) => name)).toEqual(
    TOPICS.flatMap(filesOf).filter(isProgram),
  );
});

test('the index lists every program', () => {
  const index = readFileSync(pathOf('examples/README.md'), 'utf8');
  expect(openingCommands.filter(({ name }) => !index.includes(`(${name}.ts)`))).toEqual([]);
});
