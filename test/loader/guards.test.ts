import { describe, expect, test } from 'vitest';
import { mpis, runProgram, suffers } from '../support/index.js';
import { compileShared, ucxOf } from '../support/libraries.js';

const SIGNALS = new URL('signals.program.js', import.meta.url);
const SQUEEZED = new URL('squeezed.program.js', import.meta.url);

describe.each(mpis)('$name', (mpi) => {
  const usesUcx = ucxOf(mpi) !== null;
  // One signal with two names. Its handler reports a crash in a collective, and passes it on.
  const taken = suffers(mpi, 'longCollectiveOverruns') ? ['SIGABRT', 'SIGIOT'] : [];

  test("init leaves Node's signal handlers as they were", async () => {
    const job = await runProgram(mpi, SIGNALS, { ranks: 1 });
    expect(job.code, job.stderr).toBe(0);
    expect(JSON.parse(job.stdout)).toEqual({ taken, lost: [], trap: 'RuntimeError' });
  });

  test.runIf(usesUcx)('UCX gets the signals that the user gives it', async () => {
    const env = { UCX_HANDLE_ERRORS: 'bt', UCX_ERROR_SIGNALS: 'SIGFPE', UCX_DEBUG_SIGNO: 'SIGHUP' };
    const job = await runProgram(mpi, SIGNALS, { ranks: 1, env });
    expect(JSON.parse(job.stdout)).toMatchObject({ taken: ['SIGHUP', ...taken, 'SIGFPE'] });
  });

  async function startSqueezed(pages) {
    const job = await runProgram(mpi, SQUEEZED, {
      ranks: 1,
      args: [compileShared(new URL('squeeze-heap.c', import.meta.url))],
      // At this level UCX prints the variables that it was given.
      env: { HEAP_ROOM: `${pages}`, UCX_LOG_LEVEL: 'info', UCX_NET_DEVICES: 'lo' },
    });
    expect(job.code, job.stdout + job.stderr).toBe(0);
    expect(job.stdout).toMatch(/top page intact|already full/);
    return job.stdout;
  }

  test('a heap that cannot grow loses no page when the library is loaded', async () => {
    await startSqueezed(0);
  });

  test.runIf(usesUcx).each([1, 33])(
    'with room for %i pages UCX keeps its events',
    async (pages) => {
      expect(await startSqueezed(pages)).not.toMatch(/UCX_MEM_EVENTS=no.*top page intact/s);
    },
  );
});
