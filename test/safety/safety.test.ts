import { describe, expect, test } from 'vitest';
import { describeRanks, mpis, runProgram } from '../support/index.js';

describeRanks(import.meta.url, { ranks: [1, 2, 3], execArgv: ['--expose-gc'] });

describe.each(mpis)('$name ends the job', (mpi) => {
  test.each([
    ['with the stack of a user op that throws', 'op', /no such sum[^]*endings\.program\.ts/],
    ["on an error under the handler 'fatal'", 'fatal', /MPI_ERR_RANK/],
    ['on the error of an operation whose request was freed', 'freed', /MPI_ERR_TRUNCATE/],
  ])('%s', async (_, ending, report) => {
    const program = new URL('endings.program.ts', import.meta.url);
    const { code, stdout, stderr, timedOut } = await runProgram(mpi, program, {
      ranks: 2,
      args: [ending],
    });
    expect(stderr).toMatch(report);
    expect(stdout).not.toContain('carried on');
    expect({ failed: code !== 0, timedOut }).toEqual({ failed: true, timedOut: false });
  });
});
