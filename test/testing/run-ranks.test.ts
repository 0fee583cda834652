import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { runRanks } from '../../lib/testing/index.js';
import { start } from '../support/commands.js';
import { LOCAL_ENVIRONMENT, mpis, pathOf, type TestMpi } from '../support/index.js';

const program = new URL('report.program.js', import.meta.url);
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'node-mpi-run-ranks-')));
afterAll(() => {
  rmSync(scratch, { recursive: true });
});

function isRunning(pid: string): boolean {
  try {
    return !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
  } catch {
    return false;
  }
}

describe.each(mpis)('runRanks on $name', ({ launcher, vendor }) => {
  const options = { mpi: launcher, env: LOCAL_ENVIRONMENT };

  test('starts more ranks than cores, with their arguments, variables and directory', async () => {
    const args = ['two words', '$HOME', '-n'];
    const { code, stdout, timedOut } = await runRanks(program, {
      ...options,
      ranks: 3,
      args: ['return', ...args],
      env: { ...LOCAL_ENVIRONMENT, GREETING: 'hello' },
      cwd: scratch,
    });
    expect({ code, timedOut }).toEqual({ code: 0, timedOut: false });
    expect(stdout.trim().split('\n').sort()).toEqual(
      [0, 1, 2].map((rank) => JSON.stringify({ rank, args, greeting: 'hello', cwd: scratch })),
    );
  });

  test.runIf(launcher.startsWith('/usr/bin/'))('leaves the order of the PATH alone', async () => {
    const env = { ...LOCAL_ENVIRONMENT, PATH: `${scratch}:${process.env.PATH}` };
    const { stderr } = await runRanks(program, { ...options, ranks: 1, args: ['path'], env });
    expect(stderr.split('\n')).toContain(env.PATH);
  });

  test("gives a failed job's code and error output", async () => {
    const result = await runRanks(program, { ...options, ranks: 1, args: ['fail'] });
    expect(result).toMatchObject({ code: 7, timedOut: false });
    expect(result.stderr).toContain('something broke');
  });

  test('ends ranks that ignore SIGTERM, and their children', async () => {
    const file = join(scratch, `${vendor}.pids`);
    writeFileSync(file, '');
    const pids = () => readFileSync(file, 'utf8').trim().split('\n');
    const stop = new AbortController();
    const job = runRanks(program, {
      ...options,
      ranks: 2,
      args: ['hang', file],
      signal: stop.signal,
    });
    await expect.poll(pids, { timeout: 60_000 }).toHaveLength(4);
    stop.abort();
    expect((await job).code).not.toBe(0);
    await vi.waitUntil(() => !pids().some(isRunning), { timeout: 20_000 });
  });

  test('reports a job that reached its time limit', async () => {
    const result = await runRanks(program, { ...options, ranks: 1, args: ['idle'], timeout: 400 });
    expect(result.timedOut).toBe(true);
    expect(result.code).not.toBe(0);
  });
});

test.each([
  [{ ranks: 0 }, /positive integer, not 0/],
  [{ ranks: 1.5 }, /positive integer, not 1.5/],
  [{ ranks: 1, timeout: -1 }, /timeout must be a positive/],
  [{ ranks: 1, args: [':'] }, /another program/],
  [{ ranks: 1, mpi: '/no/such/mpi' }, /no MPI launcher at '\/no\/such\/mpi'/],
  [{ ranks: 1, mpi: process.execPath }, /not a working launcher/],
  [{ ranks: 1, cwd: '/no/such/directory' }, /Could not start .* in \/no\/such\/directory/],
  [{ ranks: 1, env: { NODE_MPI_LIBRARY: '/no/libmpi.so' } }, /NODE_MPI_LIBRARY: there is no file/],
])('runRanks refuses %j', async (options, message) => {
  await expect(runRanks(program, options)).rejects.toThrow(message);
});

test('runRanks names a program that is missing', async () => {
  await expect(runRanks('missing.js', { ranks: 1 })).rejects.toThrow(/no program .*missing\.js/);
});

test('runRanks leaves no job running when its own process is ended by a signal', async () => {
  const starter = pathOf('test/testing/starter.program.js');
  const endBy = async ({ launcher, name }: TestMpi, signal: NodeJS.Signals) => {
    const file = join(scratch, `${name}.${signal}`);
    writeFileSync(file, '');
    const pids = () => readFileSync(file, 'utf8').trim().split('\n');
    const { child, outcome } = start([process.execPath, starter, launcher, file]);
    await expect.poll(pids, { timeout: 60_000 }).toHaveLength(4);
    child.kill(signal);
    await outcome;
    expect(child.signalCode).toBe(signal);
    await vi.waitUntil(() => !pids().some(isRunning), { timeout: 20_000 });
  };
  await Promise.all(mpis.flatMap((mpi) => [endBy(mpi, 'SIGINT'), endBy(mpi, 'SIGKILL')]));
});
