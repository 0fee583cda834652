import { describe, expect, test } from 'vitest';
import { checkedMode, describeRanks, mpis, runProgram } from '../../support/index.js';

describeRanks(import.meta.url, { ranks: [1, 2, 3], execArgv: ['--expose-gc'] });

const program = new URL('endings.program.ts', import.meta.url);

describe.each(mpis)('$name ends the job', (mpi) => {
  test.each([
    ['with the stack of a user op that throws', 'op', /no such sum[^]*endings\.program\.ts/],
    ["on an error under the handler 'fatal'", 'fatal', /MPI_ERR_RANK/],
    [
      'on the error of an operation whose request was freed',
      'freed',
      checkedMode ? /truncated message/ : /MPI_ERR_TRUNCATE/,
    ],
  ])('%s', async (_, ending, report) => {
    const { code, stdout, stderr, timedOut } = await runProgram(mpi, program, {
      ranks: 2,
      args: [ending],
    });
    expect(stderr).toMatch(report);
    expect(stdout).not.toContain('carried on');
    expect({ failed: code !== 0, timedOut }).toEqual({ failed: true, timedOut: false });
  });

  test.runIf(mpi.vendor === 'mpich')("if MPI's progress thread calls a user op", async () => {
    const env = { MPIR_CVAR_ASYNC_PROGRESS: '1' };
    const { code, stderr } = await runProgram(mpi, program, { ranks: 2, args: ['thread'], env });
    expect(stderr).toContain("on a thread of MPI's own");
    expect(code).not.toBe(0);
  });
});
