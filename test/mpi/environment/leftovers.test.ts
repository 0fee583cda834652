import { describe, expect, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';
import { overNetwork } from './over-network.js';

const LEFTOVERS = new URL('leftovers.program.js', import.meta.url);

describe.each(mpis)('$name', (mpi) => {
  test.each([
    ['on one host', {}],
    ['over a network', overNetwork(mpi)],
  ])('requests that are freed or never waited for are completed at exit, %s', async (_, path) => {
    // Checked mode reports the requests that were never waited for.
    const env = { ...path, NODE_MPI_CHECK: undefined };
    const job = await runProgram(mpi, LEFTOVERS, { ranks: 3, env });
    expect(job.stderr).not.toContain('node-mpi');
    expect(job.stdout).toContain('all arrived\n');
    expect(job.code).toBe(0);
  });
});
