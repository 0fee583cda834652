import { describe, expect, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';

const ENDINGS = new URL('endings.program.js', import.meta.url);
const CLEAN = new URL('clean.program.js', import.meta.url);
const FLOOD = new URL('flood.program.js', import.meta.url);

const BOOM = /rank 1 failed: RangeError: boom\n +at \S*explode/;

// The last field tells whether the library has a part in it. The other cases run on one MPI.
const FAILURES = [
  ['an uncaught exception', 'throw', 1, BOOM, true],
  ['a non-zero exit', 'exit', 3, /rank 1 exited with code 3 .*\n +at leave/s, true],
  ['abort', 'abort', 5, /rank 1 called abort\(5\)\n +at .*endings/, true],
  ['an exit listener stuck in a call', 'stuckListener', 1, BOOM, true],
  ['an unhandled rejection', 'reject', 1, BOOM, false],
  ['an exit code whose low byte is 0', 'exitCode', 1, /rank 1 exited with code 256/, false],
  ['an unsettled top-level await', 'unsettled', 13, /rank 1 failed: a top-level await/, false],
  ['an exit inside a user op', 'exitInOp', 1, /rank 1 failed: MpiError.*finalize/, false],
  ['a throw in an exit listener', 'throwingListener', 1, BOOM, false],
  ['a non-zero exit in an exit listener', 'exitingListener', 4, /exited with code 4/, false],
  ["a throw in the user's handler", 'throwingHandler', 1, BOOM, false],
] as const;

describe.each(mpis)('$name', (mpi) => {
  const failures = FAILURES.filter(([, , , , everywhere]) => everywhere || mpi === mpis[0]);

  test.each(failures)('%s ends the job with one report', async (_, ending, code, report) => {
    const job = await runProgram(mpi, ENDINGS, { ranks: 2, args: [ending] });
    expect(job.stderr).toMatch(report);
    expect(job.stderr.match(/^node-mpi: /gm)).toHaveLength(1);
    expect(job).toMatchObject({ code, timedOut: false });
    if (ending === 'throw') expect(job.stdout).toContain('listener saw 1');
  });

  test('a killed rank ends the job', async () => {
    const job = await runProgram(mpi, ENDINGS, { ranks: 2, args: ['kill'] });
    expect(job.timedOut).toBe(false);
    expect(job.code).not.toBe(0);
  });

  test("a clean exit finalizes after the user's handlers and exit listeners", async () => {
    const job = await runProgram(mpi, CLEAN, { ranks: 3, args: ['listeners'] });
    expect(job).toMatchObject({ code: 0, stderr: '' });
    expect(job.stdout).toBe('handled thrown\nhandled rejected\nsum in an exit listener: 3\n');
  });

  test('after finalize, MPI refuses all use and an exit code is passed on without a report', async () => {
    const job = await runProgram(mpi, CLEAN, { ranks: 2, args: ['finalize'] });
    expect(job.stderr).not.toMatch(/node-mpi|Assertion/);
    expect(job.code).toBe(2);
  });

  test.each([
    ['the aborting rank', 1, 'corked\n'],
    ['a rank in a blocking call', 0, ''],
  ])('all that %s has printed survives the abort', async (_, printer, last) => {
    const lines = 20_000;
    const job = await runProgram(mpi, FLOOD, { ranks: 2, args: [`${printer}`, `${lines}`] });
    const line = (_, index) => `line ${index} ${'.'.repeat(40)}\n`;
    const expected = Array.from({ length: lines }, line).join('') + last;
    expect(job.stdout.slice(0, expected.length) === expected, job.stdout.slice(-200)).toBe(true);
    expect(job.code).toBe(5);
  });
});
