import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { bundle, describeRanks, mpis, runCommands, runProgram } from '../../support/index.js';

describeRanks(import.meta.url, { ranks: [1, 3] });

test.each(mpis)('$name: files that are left open are closed when the job ends', async (mpi) => {
  const cwd = mkdtempSync(join(tmpdir(), 'left-open-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const program = new URL('left-open.program.ts', import.meta.url);
  const args = ['kept', 'passing'];
  const { code, stderr } = await runProgram(mpi, program, { ranks: 2, args, cwd });
  expect(code, stderr).toBe(0);
  expect(readdirSync(cwd)).toEqual(['kept']);
  const expected = Buffer.concat([1, 2].map((value) => Buffer.alloc(2 ** 20, value)));
  expect(readFileSync(join(cwd, 'kept')).equals(expected)).toBe(true);
});

test.each(mpis)('$name: under a size limit, iwriteAll writes what fits, or throws', async (mpi) => {
  const cwd = mkdtempSync(join(tmpdir(), 'size-limit-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  // Intel MPI's shared memory is a file too, of more than 1 GiB.
  const limit = String(2 ** 36);
  const program = bundle(new URL('size-limit.program.ts', import.meta.url));
  const command = ['prlimit', `--fsize=${limit}`, process.execPath, program, 'out', limit];
  const { code, stdout, stderr } = await runCommands(mpi, [{ ranks: 2, command }], {
    cwd,
    timeout: 20_000,
  });
  expect({ code, stdout }, stderr).toEqual({ code: 0, stdout: '3 121212 MPI_ERR_IO\n' });
});
