import { describe, expect, test } from 'vitest';
import { checkedMode, mpis, runProgram } from '../../support/index.js';

const PROGRAM = new URL('endings.program.js', import.meta.url);

describe.each(mpis)('$name', (mpi) => {
  test.each(['main', 'worker'])(
    'the %s thread lives while something is awaited, and then exits by itself',
    async (thread) => {
      const job = await runProgram(mpi, PROGRAM, { ranks: 1, args: [thread] });
      expect(job).toMatchObject({ code: 0, stdout: '7 TimeoutError\n', stderr: '' });
    },
  );

  test.skipIf(checkedMode)(
    'finalize finishes collectives and rejects pending receives',
    async () => {
      const job = await runProgram(mpi, PROGRAM, { ranks: 1, args: ['finalize'] });
      const stdout = `${'MPI_ERR_PENDING '.repeat(3)}finished\n`;
      expect(job).toMatchObject({ code: 0, stdout, stderr: '' });
    },
  );
});
