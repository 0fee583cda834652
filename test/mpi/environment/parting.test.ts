import { describe, expect, test } from 'vitest';
import { mpis, runMixed, suffers } from '../../support/index.js';
import { overNetwork } from './over-network.js';

const NODE = new URL('parting.program.js', import.meta.url);
const C = new URL('parting.c', import.meta.url);

describe.each(mpis)('$name', (mpi) => {
  test.runIf(suffers(mpi, 'finalizeStopsAnswering')).each([
    ['a Node rank', NODE, NODE],
    ['a C rank', NODE, C],
    ['a Node rank, after a C rank', C, NODE],
  ])('a job over TCP ends when the last to finalize is %s', async (_, early, late) => {
    const programs = [
      { source: early, ranks: early === C ? 1 : 2, args: ['0'] },
      { source: late, ranks: late === C ? 1 : 2, args: ['100'] },
    ];
    const job = await runMixed(mpi, programs, { env: overNetwork(mpi) });
    expect(job).toMatchObject({ code: 0, stdout: '', stderr: '' });
  });
});
