import { existsSync, readFileSync } from 'node:fs';
import { release } from 'node:os';
import { describe, expect, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';

const SETTING = '/sys/kernel/mm/transparent_hugepage/enabled';
const [major, minor] = release().split('.').map(Number);
const movesOnRequest =
  (major > 6 || (major === 6 && minor >= 1)) &&
  existsSync(SETTING) &&
  readFileSync(SETTING, 'utf8').includes('[madvise]') &&
  // An emulator makes up its own files about the process.
  process.arch === 'x64';

async function run(mpi, setting) {
  const program = new URL('huge-pages.program.ts', import.meta.url);
  const env = { NODE_MPI_HUGE_PAGES: setting };
  const { code, stdout, stderr } = await runProgram(mpi, program, { ranks: 1, env });
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe.runIf(movesOnRequest).each(mpis)('huge pages on $name', (mpi) => {
  test('a busy array moves to them bit by bit, whole, and a sparse one does not grow', async () => {
    const { early, step, later, sparseGrowth, isIntact, wasRefused } = await run(mpi, undefined);
    expect({ early, isIntact }).toEqual({ early: 0, isIntact: true });
    expect(step).toBeLessThanOrEqual(8);
    // The kernel may have none to give, and a slow one uses up the time allowed.
    if (!wasRefused) expect(later).toBeGreaterThan(0);
    expect(sparseGrowth).toBeLessThan(30);
  });

  test('NODE_MPI_HUGE_PAGES=0 leaves memory alone', async () => {
    expect(await run(mpi, '0')).toMatchObject({ early: 0, later: 0, isIntact: true });
  });
});
