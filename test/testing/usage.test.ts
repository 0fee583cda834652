import { runRanks } from 'node-mpi/testing';
import { expect, test, vi } from 'vitest';
import { LOCAL_ENVIRONMENT, mpis } from '../support/index.js';

test('the built runRanks runs a program on the MPI of NODE_MPI_LIBRARY', async () => {
  for (const [name, value] of Object.entries(LOCAL_ENVIRONMENT)) vi.stubEnv(name, value);
  vi.stubEnv('NODE_MPI_LIBRARY', mpis[0].library ?? undefined);
  const program = new URL('count.program.js', import.meta.url);
  const { code, stdout, timedOut } = await runRanks(program, { ranks: 4, timeout: 120_000 });
  expect({ code, timedOut }).toEqual({ code: 0, timedOut: false });
  expect(stdout).toBe('4 ranks\n');
});
