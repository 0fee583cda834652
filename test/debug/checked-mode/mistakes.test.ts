import { readFileSync } from 'node:fs';
import { describe, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';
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

test('the report in the manual is the one that its program gets', async ({ expect }) => {
  const manual = readFileSync(new URL('../../../docs/debugging.md', import.meta.url), 'utf8');
  const [report] = /^node-mpi check: [^`]*/m.exec(manual);
  const { stderr } = await runProgram(mpis.at(-1), 'test/debug/checked-mode/stuck.program.ts', {
    ranks: 3,
    env: { NODE_MPI_CHECK: '1' },
  });
  expect(stderr).toContain(report);
});
