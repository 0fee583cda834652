import { describe, expect, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';

const WORKER = new URL('worker.program.js', import.meta.url);

describe.each(mpis)('$name', (mpi) => {
  test('a worker may own MPI, which is finalized when the worker ends', async () => {
    const job = await runProgram(mpi, WORKER, { ranks: 2, args: ['return'] });
    expect(job).toMatchObject({ code: 0, stdout: '2 true\n', stderr: '' });
  });

  test.runIf(mpi === mpis[0]).each([
    ['throw', /rank 1 failed: Error: boom/],
    ['terminate', /rank 1 failed: the thread that owns MPI was stopped/],
    ['blocked', /rank 1 failed: the thread that owns MPI was stopped/],
    ['main exits', /rank 1 failed: the thread that owns MPI was stopped/],
    ['main throws', /Error: boom in main.*rank 1 failed: the thread that owns MPI was stopped/s],
  ])('the job ends when the owning worker is lost (%s)', async (ending, report) => {
    const job = await runProgram(mpi, WORKER, { ranks: 2, args: [ending] });
    expect(job.stderr).toMatch(report);
    expect(job).toMatchObject({ code: 1, timedOut: false });
  });
});
