import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { bundle } from '../../support/compile.js';
import { mpis, runCommands, runMixed, runProgram, suffers } from '../../support/index.js';

const source = new URL('truncation.program.ts', import.meta.url);
const SETTING = 'pml_ob1_max_rdma_per_request';
const RECEIVES = ['recv', 'irecv'].flatMap((call) =>
  [0, 8, 200_000].map((room) => `${call}:${room}`),
);
const caught = (times) => ({ code: 0, stdout: 'MPI_ERR_TRUNCATE\n'.repeat(times) });

/** AddressSanitizer cannot start in a limited address space, and stops at the library's overrun. */
const isSanitized = Boolean(process.env.TEST_PRELOAD);

const home = mkdtempSync(join(tmpdir(), 'truncation-'));
afterAll(() => rmSync(home, { recursive: true }));

describe.for(mpis)('$name', (mpi) => {
  const run = (args, env = {}) =>
    runProgram(mpi, source, { ranks: 2, args, env: { NODE_MPI_CHECK: undefined, ...env } });

  describe.runIf(suffers(mpi, 'longMessageOverruns'))('a message that is too long', () => {
    test.runIf(mpi.mpicc)('stays inside the array when a C rank sends it', async () => {
      const job = await runMixed(mpi, [
        { source: new URL('long-sender.c', import.meta.url), ranks: 1 },
        { source, ranks: 1, args: RECEIVES },
      ]);
      expect(job).toMatchObject(caught(6));
    });

    test.skipIf(isSanitized)(
      'stays inside the array over TCP, with address space limited',
      async () => {
        const command = [
          'prlimit',
          `--as=${2 ** 40}`,
          process.execPath,
          bundle(source),
          ...RECEIVES,
        ];
        const env = { NODE_MPI_CHECK: undefined, OMPI_MCA_btl: 'self,tcp' };
        expect(await runCommands(mpi, [{ ranks: 2, command }], { env })).toMatchObject(caught(6));
      },
    );

    test("is left to the library if the user's file has the setting", async () => {
      mkdirSync(join(home, '.openmpi'), { recursive: true });
      writeFileSync(join(home, '.openmpi/mca-params.conf'), `${SETTING} = 4\n`);
      const { stdout } = await run(['irecv:8'], { HOME: home });
      expect(stdout).toContain('overrun');
    });
  });

  describe.runIf(suffers(mpi, 'longCollectiveOverruns'))('a truncated collective', () => {
    test.each(['bcast', 'ibcast', 'alltoall', ...(isSanitized ? [] : ['allreduce'])])(
      'ends the job with a report: %s',
      async (call) => {
        const { code, stdout, stderr } = await run([`${call}:200000`]);
        expect(stderr).toMatch(/collective.* on rank 1.*MPI_ERR_TRUNCATE.*NODE_MPI_CHECK=1/);
        // A reduction overruns the library's own memory, and may never return.
        if (call !== 'allreduce') expect(stderr).toContain('truncation.program');
        expect({ failed: code !== 0, stdout }).toEqual({ failed: true, stdout: '' });
      },
    );

    test('can be caught if the user has messages copied', async () => {
      expect(
        await run(['bcast:8', 'bcast:200000'], { [`OMPI_MCA_${SETTING}`]: '0' }),
      ).toMatchObject(caught(2));
    });

    test('is found by checked mode', async () => {
      const { stdout, stderr } = await run(['ibcast:8'], { NODE_MPI_CHECK: '1' });
      expect(stderr).toMatch(/ibcast/);
      expect(stdout + stderr).not.toMatch(/overrun|written past/);
    });
  });
});
