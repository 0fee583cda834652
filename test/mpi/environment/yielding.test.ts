import { availableParallelism } from 'node:os';
import { describe, expect, test } from 'vitest';
import { cpuQuota } from '../../../lib/loader/cores.js';
import { checkedMode, compileC, isOneOf, mpis, pathOf, runCommands } from '../../support/index.js';
import { compileShared, ucxOf } from '../../support/libraries.js';

const cores = Math.min(availableParallelism(), cpuQuota());
const waiter = [process.execPath, pathOf('test/mpi/environment/waiter.program.js')];

/** Runs a Node rank whose yields are counted, and `others` ranks of `peer`. */
async function runWaiter(mpi, { others = 1, peer = waiter, preload = [], forced = undefined }) {
  const libraries = [compileShared('test/mpi/environment/count-yields.c'), ...preload].join(':');
  const parts = [
    { ranks: 1, command: ['env', `LD_PRELOAD=${libraries}`, ...waiter] },
    { ranks: others, command: peer },
  ];
  // Checked mode and tracing need Node on all ranks, and wait in their own way.
  const env = { NODE_MPI_YIELD: forced, NODE_MPI_CHECK: undefined, NODE_MPI_TRACE: undefined };
  const job = await runCommands(mpi, parts, { env });
  expect(job.code, job.stderr).toBe(0);
  expect(job.stdout).toContain(`got 21, sum ${(others * (others + 1)) / 2},`);
  return {
    yields: Number([...job.stdout.matchAll(/^yields (\d+)$/gm)].at(-1)[1]) > 0,
    timer: job.stdout.includes('timer true'),
  };
}

describe.each(mpis)('$name', (mpi) => {
  const ucx = mpi.abi === 'mpich' ? ucxOf(mpi) : null;
  // Newer libraries yield of their own accord, whatever they are told.
  const spins = [
    { vendor: 'mpich', before: '4.1' },
    { vendor: 'openmpi', before: '5' },
  ].some((versions) => isOneOf(mpi, versions));
  const mayHaveC = mpi.mpicc !== null && !checkedMode;
  const untouched = spins ? { yields: false, timer: false } : { timer: false };

  test.runIf(cores >= 2 && mayHaveC)(
    'a job that has its cores works with a C rank, and neither yields nor takes a signal',
    async () => {
      const peer = [compileC(mpi, 'test/mpi/environment/peer.c')];
      expect(await runWaiter(mpi, { peer })).toMatchObject(untouched);
    },
  );

  test.runIf(cores <= 16 && mayHaveC)(
    'with more ranks than cores a waiting rank yields, and still works with C ranks',
    async () => {
      const peer = [compileC(mpi, 'test/mpi/environment/peer.c')];
      const { yields } = await runWaiter(mpi, { others: Math.ceil(cores), peer });
      expect(yields).toBe(true);
    },
  );

  test('NODE_MPI_YIELD=1 makes any job yield, by a timer only as a last resort', async () => {
    const timer = mpi.abi === 'mpich' && ucx === null;
    expect(await runWaiter(mpi, { forced: '1' })).toEqual({ yields: true, timer });
  });

  test.runIf(cores <= 16)('NODE_MPI_YIELD=0 stops it', async () => {
    const outcome = await runWaiter(mpi, { others: Math.ceil(cores), forced: '0' });
    expect(outcome).toMatchObject(untouched);
  });

  test.runIf(ucx !== null)('a timer makes a library yield that cannot be intercepted', async () => {
    const outcome = await runWaiter(mpi, { preload: [ucx], forced: '1' });
    expect(outcome).toEqual({ yields: true, timer: true });
  });
});
