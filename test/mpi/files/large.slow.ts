import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mpis, runProgram } from '../../support/index.js';

const timeout = 600_000;

test.each(mpis)('$name: one access moves more than 2^31 bytes', { timeout }, async (mpi) => {
  const program = new URL('large.program.ts', import.meta.url);
  const args = [join(tmpdir(), `node-mpi-large-${process.pid}`)];
  const { code, stderr } = await runProgram(mpi, program, { ranks: 1, args, timeout });
  expect(code, stderr).toBe(0);
});
