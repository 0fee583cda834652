import { expect, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';

const SANDBOXES = new URL('sandboxes.program.js', import.meta.url);

// `npm run test:runtimes` runs jest itself.
test.each(mpis)('each sandbox takes MPI over, and the last finalizes ($name)', async (mpi) => {
  // The program leaves a receive pending, which checked mode reports.
  const job = await runProgram(mpi, SANDBOXES, { ranks: 2, env: { NODE_MPI_CHECK: undefined } });
  expect(job).toMatchObject({ code: 0, stdout: '7,7\n7,7\n', stderr: '' });
});
