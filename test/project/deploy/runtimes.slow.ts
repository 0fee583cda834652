// node-mpi under what is not plain Node: Bun, Deno and jest, installed from their makers' packages.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { describeRanks, mpis, pathOf, runCommands } from '../../support/index.js';
import {
  attempt,
  expectSerialAnswer,
  SOLVER,
  SOLVER_ARGS,
  succeed,
  temporaryFolder,
} from './support.js';

const TOOLS = pathOf('build/runtimes');
const BUN = `@oven/bun-linux-${process.arch === 'arm64' ? 'aarch64' : process.arch}`;
const DENO = `@deno/linux-${process.arch}-glibc`;
const PACKAGES = { [BUN]: '1.5.0', [DENO]: '2.9.6', jest29: 'npm:jest@29', jest30: 'npm:jest@30' };
const tool = (path: string): string => join(TOOLS, 'node_modules', path);

const RUNTIMES = {
  Bun: [tool(`${BUN}/bin/bun`), '--no-install'],
  Deno: [tool(`${DENO}/deno`), 'run', '--allow-all'],
};
const folder = temporaryFolder();
// Neither may call its makers.
const env = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1' };

const FAILURES = [
  ['throw', 1, /rank 1 failed: RangeError: boom/],
  ['reject', 1, /RangeError: boom|error: boom/],
  ['exit', 3, /rank 1 exited with code 3/],
  ['abort', 5, /rank 1 called abort\(5\)/],
  ['exitInOp', 1, /rank 1 failed: MpiError.*finalize/],
  ['stuckListener', 1, /rank 1 failed: RangeError: boom/],
  ['throwingListener', 1, /rank 1 failed: RangeError: boom/],
  ['exitingListener', 4, /rank 1 exited with code 4/],
] as const;

beforeAll(async () => {
  mkdirSync(TOOLS, { recursive: true });
  writeFileSync(join(TOOLS, 'package.json'), JSON.stringify({ dependencies: PACKAGES }));
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline'];
  await succeed(['npm', 'install', ...flags], { cwd: TOOLS, timeout: 280_000 });
});

describe.each(Object.entries(RUNTIMES))('%s', (name, runtime) => {
  describe.each(mpis)('on $name', (mpi) => {
    const launch = (ranks: number, program: string, args: string[], more = {}) =>
      runCommands(mpi, [{ ranks, command: [...runtime, pathOf(program), ...args] }], {
        env: { ...env, ...more },
      });

    test.each(['0', '1'])('the solver runs to a clean exit, NODE_MPI_CHECK=%s', async (check) => {
      const { code, stdout, stderr } = await launch(4, SOLVER, SOLVER_ARGS, {
        NODE_MPI_CHECK: check,
      });
      expect(code, stderr).toBe(0);
      expect(stderr).not.toContain('node-mpi');
      await expectSerialAnswer(stdout, 4);
    });

    test("a clean exit finalizes after the user's exit listeners", async () => {
      const job = await launch(3, 'test/mpi/environment/clean.program.js', ['listeners']);
      expect(job).toMatchObject({ code: 0, stderr: '' });
      expect(job.stdout).toBe('handled thrown\nhandled rejected\nsum in an exit listener: 3\n');
    });

    test('requests move on in an idle loop, and keep no process alive', async () => {
      const job = await launch(2, 'test/project/deploy/unawaited.program.js', [
        join(folder, `${name} ${mpi.name}`),
      ]);
      expect(job).toMatchObject({ code: 0, stdout: 'arrived\n', stderr: '' });
    });

    test('requests that are left at exit are completed', async () => {
      const job = await launch(3, 'test/mpi/environment/leftovers.program.js', []);
      expect(job).toMatchObject({ code: 0, stdout: expect.stringContaining('all arrived\n') });
    });

    test.each(FAILURES)('the ending %s aborts the job', async (ending, code, report) => {
      const job = await launch(2, 'test/mpi/environment/endings.program.js', [ending]);
      expect(job.stderr).toMatch(report);
      expect(job.stderr.match(/^node-mpi: /gm)).toHaveLength(1);
      expect(job.code).toBe(code);
    });

    test.runIf(name === 'Deno').each([0, 3])('Deno.exit(%i) is a process.exit', async (code) => {
      const job = await launch(2, 'test/project/deploy/deno-exit.program.js', [String(code)]);
      expect(job.code, job.stderr).toBe(code);
      expect(job.stdout).toContain('finalized false');
    });
  });

  const program = 'test/project/deploy/runtimes.ranks.ts';
  describeRanks(import.meta.url, { program, ranks: [2], runtime, env });
});

describe.each(['jest29', 'jest30'])('%s', (version) => {
  const project = temporaryFolder();
  const jest = [process.execPath, tool(`${version}/bin/jest.js`), '--no-watchman', '--no-cache'];

  beforeAll(() => {
    // A copy, since jest would transform what a link leads out of node_modules.
    const installed = join(project, 'node_modules/node-mpi');
    for (const part of ['package.json', 'dist/lib']) {
      cpSync(pathOf(part), join(installed, part), { recursive: true });
    }
    symlinkSync(pathOf('build'), join(installed, 'build'));
    writeFileSync(join(project, 'package.json'), '{ "private": true }');
    for (const name of ['first', 'second']) {
      cpSync(pathOf('test/project/deploy/jest.program.cjs'), join(project, `${name}.test.js`));
    }
  });

  describe.each(mpis)('on $name', (mpi) => {
    test.each(['--runInBand', '--maxWorkers=2'])('two files call init(), with %s', async (flag) => {
      const options = { cwd: project, env: { NODE_MPI_LIBRARY: mpi.library ?? undefined } };
      const { code, stderr } = await attempt([...jest, flag], options);
      expect(stderr).toContain('6 passed, 6 total');
      expect(stderr).not.toContain('node-mpi:');
      expect(code).toBe(0);
    });

    test('one file runs on two ranks', async () => {
      const parts = [{ ranks: 2, command: [...jest, '--runInBand', 'first'] }];
      const options = { cwd: project, env: { FORCE_COLOR: '0' } };
      const { code, stderr } = await runCommands(mpi, parts, options);
      expect(code, stderr).toBe(0);
      expect(stderr.match(/Tests: +3 passed/g)).toHaveLength(2);
    });
  });
});
