import { describe, expect, test } from 'vitest';
import { checkedMode, mpis, quietWindows, runMixed, runProgram } from '../../support/index.js';

const here = (name: string) => new URL(name, import.meta.url);

describe.each(mpis)('$name', (mpi) => {
  const env = quietWindows(mpi);

  test.skipIf(mpi.mpicc === null || checkedMode)('C and Node ranks share windows', async () => {
    const { code, stdout, stderr } = await runMixed(
      mpi,
      [
        { source: here('peer.c'), ranks: 1 },
        { source: here('mixed.program.ts'), ranks: 1 },
      ],
      { env },
    );
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toBe('create 100\nallocate 100\nshared 100\n');
  });

  test.skipIf(checkedMode)('finalize unlocks and frees windows, whose arrays stay', async () => {
    const options = { ranks: 2, args: ['locked'], execArgv: ['--expose-gc'], env };
    const { code, stdout, stderr } = await runProgram(mpi, here('endings.program.ts'), options);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toBe('7 7 7 7\n7 7 7 7\n');
  });

  test('a rank that ends before the fence of its put fails the job', async () => {
    const options = { ranks: 2, args: ['unfenced'] };
    const { code, stderr, timedOut } = await runProgram(mpi, here('endings.program.ts'), options);
    expect({ failed: code !== 0, timedOut }).toEqual({ failed: true, timedOut: false });
    expect(stderr).toMatch(/MPI_ERR_RMA_SYNC.*finalize on rank 0: accesses since the last fence/);
  });
});
