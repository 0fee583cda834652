import { describe, expect, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';
import { mistakes, runMistake } from './run-mistakes.js';

describe.each(mpis)('$name', (mpi) => {
  test(
    'every mistake ends its job within 5 seconds, start-up included',
    { timeout: 0 },
    async () => {
      let slowest = 0;
      for (const mistake of mistakes) {
        const start = performance.now();
        const { stderr } = await runMistake(mpi, mistake);
        slowest = Math.max(slowest, performance.now() - start);
        expect(stderr).toMatch(mistake.report);
        expect.soft(performance.now() - start, mistake.name).toBeLessThan(5000);
      }
      console.log(`${mpi.name}: the slowest of ${mistakes.length} took ${Math.round(slowest)} ms`);
    },
  );

  test('a rank may compute for 30 seconds while the rest wait', async () => {
    const program = new URL('patient.program.ts', import.meta.url);
    const job = await runProgram(mpi, program, {
      ranks: 5,
      env: { NODE_MPI_CHECK: '1' },
      timeout: 120_000,
    });
    expect(job).toMatchObject({ code: 0, stdout: 'done\n', stderr: '' });
  });
});
