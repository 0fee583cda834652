import { describe, expect, test } from 'vitest';
import { mpis, runMixed } from '../../support/index.js';

const node = { source: new URL('extremes.program.ts', import.meta.url), ranks: 1 };
const c = { source: new URL('extremes.c', import.meta.url), ranks: 1 };
const RIGHT = '144 2147483648\n'.repeat(2);

describe.each(mpis)('$name', (mpi) => {
  test('ops are mended in a job of several programs that are all Node', async () => {
    const { code, stdout, stderr } = await runMixed(mpi, [node, node]);
    expect({ code, stdout, stderr }).toEqual({ code: 0, stdout: RIGHT, stderr: '' });
  });

  test.skipIf(mpi.mpicc === null)(
    "beside a C rank, or if asked, they are the library's",
    async () => {
      const { stdout: own } = await runMixed(mpi, [{ ...c, ranks: 2 }]);
      const mixed = await runMixed(mpi, [node, c]);
      expect(mixed).toMatchObject({ code: 0, stdout: own });
      if (own !== RIGHT) expect(mixed.stderr).toMatch(/NODE_MPI_MEND_OPS=1/);
      const asked = await runMixed(mpi, [{ ...node, ranks: 2 }], {
        env: { NODE_MPI_MEND_OPS: '0' },
      });
      expect(asked).toMatchObject({ code: 0, stdout: own, stderr: '' });
    },
  );
});
