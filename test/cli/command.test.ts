import { mkdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  attempt,
  ENDLESS,
  expectAllEnded,
  runningRanks,
  start,
  succeed,
  temporaryFolder,
} from '../project/deploy/support.js';
import { mpis, pathOf } from '../support/index.js';

const CLI = [process.execPath, pathOf('dist/lib/cli.js')];
const PROGRAM = pathOf('test/cli/report.program.ts');
const folder = temporaryFolder();
const empty = temporaryFolder();

test("--version prints the package's version", async () => {
  const { version } = JSON.parse(readFileSync(pathOf('package.json'), 'utf8'));
  expect(await succeed([...CLI, '--version'])).toBe(`${version}\n`);
});

test.each(['', 'run', 'test', 'doctor', 'build'])(
  'node-mpi %s --help prints its usage',
  async (name) => {
    expect(await succeed([...CLI, name, '--help'].filter(Boolean))).toContain(
      `Usage: node-mpi ${name}`,
    );
  },
);

test.each([
  [[], 'a command is needed'],
  [['launch'], "no command 'launch'"],
  [['run'], 'needs a program'],
  [['run', '-n', '0', PROGRAM], "positive integer, not '0'"],
  [['run', '-n', '1.5', PROGRAM], "positive integer, not '1.5'"],
  [['run', '--fast', PROGRAM], '--fast'],
  [['run', 'absent.js'], "no program 'absent.js'"],
  [['run', 'node', PROGRAM], "Leave out 'node'"],
  [['run', '--trace', 'out.json', PROGRAM], '--trace=out.json'],
])('a bad command line ends with code 2 and says: $1', async (args, message) => {
  const { code, stdout, stderr } = await attempt([...CLI, ...args]);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain(message);
});

test('--check and --trace become variables, and a bare --trace leaves the program alone', async () => {
  const line = await succeed([...CLI, 'run', '--dry-run', '--check', '--trace', PROGRAM], {
    cwd: folder,
  });
  expect(line).toContain(`NODE_MPI_CHECK=1 NODE_MPI_TRACE=${join(folder, 'trace.json')} `);
  expect(line).toContain('report.program.ts');
});

test('with no addon, run fails with one line, before any rank starts', async () => {
  const { code, stderr } = await attempt([...CLI, 'run', PROGRAM], {
    env: { NODE_MPI_ADDONS: empty },
  });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^node-mpi: .*no \w+\.node.*\n$/);
});

test('doctor gives a remedy for a missing addon', async () => {
  const { code, stdout } = await attempt([...CLI, 'doctor'], { env: { NODE_MPI_ADDONS: empty } });
  expect(code).toBe(1);
  expect(stdout).toMatch(/FAULT +no loader\.node\n +Remedy: .*npx node-mpi build/);
});

describe.each(mpis)('$name', (mpi) => {
  const run = [...CLI, 'run', '--mpi', mpi.addon === 'standard' ? mpi.library : mpi.launcher];

  test('run starts TypeScript on more ranks than cores, and passes on arguments and exit code', async () => {
    const size = Math.min(availableParallelism(), 8) + 1;
    const args = ['--trace', '-n', 'two words'];
    const { code, stdout, stderr } = await attempt([
      ...run,
      '-n',
      `${size}`,
      PROGRAM,
      '7',
      ...args,
    ]);
    expect(code, stderr).toBe(7);
    const report = JSON.parse(stdout.split('\n')[0]);
    expect(report).toMatchObject({ size, args });
    expect(realpathSync(report.library)).toBe(realpathSync(mpi.library ?? report.library));
  });

  test('an interrupt ends every rank, with a non-zero code', async () => {
    const file = join(folder, mpi.name);
    const { child, outcome } = start([...run, '-n', '2', ENDLESS, file]);
    const ranks = await runningRanks(file, outcome);
    child.kill('SIGINT');
    expect((await outcome).code).toBeGreaterThan(0);
    await expectAllEnded(ranks);
  });

  test('doctor runs a two-rank job', async () => {
    const output = await succeed([...CLI, 'doctor', '--mpi', mpi.launcher]);
    expect(output).toContain(`${mpi.vendor} ${mpi.version}: ${mpi.launcher}`);
    expect(output).toMatch(/ok +a two-rank job ran on \/.*libmpi/);
  });
});

test.skipIf(new Set(mpis.map(({ abi }) => abi)).size < 2).each(mpis)(
  'with only the $abi addon, run picks that launcher',
  async ({ abi }) => {
    const addons = join(folder, abi);
    mkdirSync(addons);
    symlinkSync(pathOf(`build/native/${abi}.node`), join(addons, `${abi}.node`));
    const line = await succeed([...CLI, 'run', '--dry-run', PROGRAM], {
      env: { NODE_MPI_ADDONS: addons },
    });
    expect(line.includes('--oversubscribe')).toBe(abi === 'openmpi');
  },
);
