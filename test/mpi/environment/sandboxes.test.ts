import { expect, test } from 'vitest';
import { mpis, quietWindows, runProgram } from '../../support/index.js';

const SANDBOXES = new URL('sandboxes.program.js', import.meta.url);

// `npm run test:runtimes` runs jest itself.
test.each(mpis)('each sandbox takes MPI over, and the last finalizes ($name)', async (mpi) => {
  // The program leaves a receive pending, which checked mode reports.
  const env = { ...quietWindows(mpi), NODE_MPI_CHECK: undefined };
  const job = await runProgram(mpi, SANDBOXES, { ranks: 2, env });
  expect(job).toMatchObject({ code: 0, stdout: '7,7\n7,7\n', stderr: '' });
});
