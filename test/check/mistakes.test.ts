import { describe, test } from 'vitest';
import { mpis } from '../support/index.js';
import { mistakes, runMistake } from './run-mistakes.js';

describe.each(mpis)('$name', (mpi) => {
  test.concurrent.for(mistakes)('$name', async (mistake, { expect }) => {
    const { code, stderr, timedOut } = await runMistake(mpi, mistake);
    expect(stderr).toMatch(mistake.report);
    expect(stderr.match(/^node-mpi\b/gm)).toHaveLength(1);
    expect(mistake.lines).not.toHaveLength(0);
    for (const line of mistake.lines) expect(stderr).toContain(line);
    expect(timedOut).toBe(false);
    expect(code).not.toBe(0);
  });
});
