// About one start in a hundred finds the heap at its limit, so this takes many: `npm run test:starts`.
import { expect, test } from 'vitest';
import { mpis, runProgram } from '../support/index.js';

const STARTS = 2000;
const RANKS = 4;

const CHURN = new URL('churn.program.js', import.meta.url);

test.each(mpis.filter(({ vendor }) => vendor === 'mpich'))(
  `${STARTS} starts without a crash ($name)`,
  { timeout: 0 },
  async (mpi) => {
    const failures = [];
    for (let started = 0; started < STARTS; started += RANKS) {
      const job = await runProgram(mpi, CHURN, { ranks: RANKS });
      if (job.code !== 0) failures.push(job);
    }
    expect(failures).toEqual([]);
  },
);
