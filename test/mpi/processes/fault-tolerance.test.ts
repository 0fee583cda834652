import { describe, expect, test } from 'vitest';
import { checkedMode, isOneOf, mpis, runProgram } from '../../support/index.js';

const SURVIVORS = new URL('survivors.program.ts', import.meta.url);
const INTERRUPTED = new URL('interrupted.program.ts', import.meta.url);

describe.each(mpis)('$name', (mpi) => {
  test.runIf(isOneOf(mpi, { vendor: 'openmpi', from: '5' }) && !checkedMode)(
    'the survivors of a killed rank agree, revoke, shrink and go on',
    async () => {
      const launcherArgs = ['--with-ft', 'ulfm'];
      const job = await runProgram(mpi, SURVIVORS, { ranks: 3, launcherArgs });
      expect(job.stdout, job.stderr).toContain('2 ranks are left, with a sum of 2');
      expect(job.timedOut).toBe(false);
    },
  );

  test.runIf(isOneOf(mpi, { vendor: 'openmpi', from: '5' }) && !checkedMode)(
    'a receive from any source stays posted when a rank dies',
    async () => {
      const launcherArgs = ['--with-ft', 'ulfm'];
      const job = await runProgram(mpi, INTERRUPTED, { ranks: 3, launcherArgs });
      expect(job.stdout, job.stderr).toContain('received 0,1,2,3,4,5,-1');
    },
  );
});
