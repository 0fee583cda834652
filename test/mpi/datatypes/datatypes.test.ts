import { describe, expect, test } from 'vitest';
import { describeRanks, mpis, runMixed } from '../../support/index.js';

describeRanks(import.meta.url, { ranks: [1, 2] });

describe.each(mpis.filter(({ mpicc }) => mpicc !== null))('$name, beside a C rank', (mpi) => {
  test('a record arrives as the matching struct, and back', async () => {
    const { code, stdout, stderr } = await runMixed(mpi, [
      { source: new URL('particles.program.ts', import.meta.url), ranks: 1 },
      { source: new URL('particles.c', import.meta.url), ranks: 1 },
    ]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toBe('the records came back\n');
  });
});
