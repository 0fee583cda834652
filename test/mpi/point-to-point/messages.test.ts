import { expect, test } from 'vitest';
import { describeRanks, mpis, runProgram, suffers } from '../../support/index.js';

describeRanks(import.meta.url, { ranks: [1, 2, 3, 8] });

test.each(mpis)('$name takes sends to an absent rank as far as it can', async (mpi) => {
  const job = await runProgram(mpi, new URL('pile.program.ts', import.meta.url), { ranks: 2 });
  expect(job.stdout).toMatch(
    suffers(mpi, 'sendsOvertake') ? /^3[1-3]\d{3} sends.*at most 31000 sends/ : /^40000 sends/,
  );
});
