import { describe, expect, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';

const PROGRAM = new URL('exit.program.js', import.meta.url);
const GONE =
  'failed on rank 1: Error: The rank has exited, or finalized MPI, while it served the pool.';

describe.each(mpis)('$name', (mpi) => {
  test.each([
    ['in the main function', 'main', 3, 'dismissed\n'],
    ['on a lone rank', 'main', 1, ''],
    ['after the main function has thrown', 'failure', 3, 'dismissed\n'],
    ['in a task', 'task', 2, `Task 'exit' ${GONE}\nTask 'slow' ${GONE}\n`],
    ['on every rank', 'everywhere', 3, ''],
    ['with buffered reports', 'main', 3, 'dismissed\n', '1'],
  ])('a pool ends after process.exit(0) %s', async (...[, point, ranks, stdout, rdma = '0']) => {
    const env = { NODE_MPI_RDMA: rdma };
    const job = await runProgram(mpi, PROGRAM, { ranks, args: [point], env });
    expect(job).toMatchObject({ code: 0, stdout, stderr: '' });
  });
});
