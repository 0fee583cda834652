import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { describeRanks, mpis, runProgram } from '../../support/index.js';

const env = { NODE_MPI_CHECK: '1' };

describeRanks(import.meta.url, { ranks: [3], env });

describe.each(mpis)('$name', (mpi) => {
  test.concurrent('the solver gives the same numbers, and no report', async () => {
    const solve = (NODE_MPI_CHECK) =>
      runProgram(mpi, 'dist/examples/solver.js', {
        ranks: 2,
        args: ['--n', '16', '--json'],
        env: { NODE_MPI_CHECK },
      });
    const jobs = await Promise.all([solve('0'), solve('1')]);
    const [plain, checked] = jobs.map(({ stdout }) => ({
      ...JSON.parse(stdout),
      seconds: 0,
      mpiSeconds: 0,
    }));
    expect(checked).toEqual(plain);
    expect(jobs[1].stderr).not.toContain('node-mpi');
    expect(jobs[1].code).toBe(0);
  });

  test.concurrent('unfreed handles get one warning, and the job succeeds', async () => {
    const { code, stderr } = await runProgram(mpi, new URL('leaky.program.ts', import.meta.url), {
      ranks: 2,
      env,
    });
    expect(stderr.replace(/\S*leaky.program.ts(:\d+):\d+/g, '$1')).toBe(
      [
        'node-mpi check: warning: some handles were never freed.',
        '',
        '  ranks 0 and 1: a communicator from dup(), 3 times\n    at :4',
        '  ranks 0 and 1: a datatype from vector()\n    at :6',
        '  rank 1: a group from group()\n    at :7',
        '  rank 1: a persistent request from sendInit()\n    at :8',
        '\n',
      ].join('\n'),
    );
    expect(code).toBe(0);
  });
});

test('neither tool is loaded unless it is asked for', async () => {
  const loaded = async (NODE_MPI_CHECK) => {
    const program = new URL('loaded.program.js', import.meta.url);
    const job = await runProgram(mpis[0], program, {
      ranks: 1,
      env: { NODE_MPI_CHECK, NODE_MPI_TRACE: undefined },
    });
    return job.stdout;
  };
  expect(await Promise.all([loaded(undefined), loaded('1')])).toEqual([
    'index.js\n',
    'index.js check.js\n',
  ]);
});

test.each([
  ['check', 'checked-mode'],
  ['trace', 'tracing'],
])('the %s bundle holds no second copy of the core', (name, folder) => {
  const bundle = readFileSync(new URL(`../../../dist/lib/${name}.js`, import.meta.url), 'utf8');
  expect(bundle).toContain(`// lib/debug/${folder}/index.ts`);
  expect(bundle).not.toMatch(/\/\/ lib\/(core|errors)\/(addon|errors|frame)\.ts/);
});
