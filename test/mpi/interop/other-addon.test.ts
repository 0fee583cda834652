import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compileC, mpis, runProgram } from '../../support/index.js';

const nodeHeaders = join(dirname(process.execPath), '../include/node');

describe.each(mpis)('$name', (mpi) => {
  test.skipIf(mpi.mpicc === null)(
    'another addon shares objects both ways, and cleans up through commSelf',
    async () => {
      const flags = ['-shared', '-fPIC', `-I${nodeHeaders}`];
      const addon = compileC(mpi, new URL('other-addon.c', import.meta.url), flags);
      const program = new URL('other-addon.program.ts', import.meta.url);
      const { code, stdout, stderr } = await runProgram(mpi, program, { ranks: 3, args: [addon] });
      expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
      expect(stdout.match(/ranks at the end: 3/g)).toHaveLength(3);
    },
  );
});
