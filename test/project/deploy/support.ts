/** What the tests of installed packages, hosts and Slurm share. */
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, vi } from 'vitest';
import { attempt, start, succeed, type Outcome } from '../../support/commands.js';
import { pathOf } from '../../support/index.js';

export const SOLVER = pathOf('dist/examples/solver.js');
export const SOLVER_ARGS = ['--n', '24', '--tol', '1e-10', '--json'];
export const ENDLESS = pathOf('test/project/deploy/endless.program.js');
export const PATIENCE = { timeout: 60_000, interval: 100 };

export { attempt, start, succeed, type Outcome };

/** An empty folder that is removed after the tests of the current file or suite. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'node-mpi-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function solverReport(stdout: string) {
  return JSON.parse(stdout.trim().split('\n').at(-1) ?? '');
}

let serialRun: Promise<string> | undefined;

/** Holds the solver's output to what it computes in one process, with no launcher. */
export async function expectSerialAnswer(stdout: string, ranks: number): Promise<void> {
  serialRun ??= succeed([process.execPath, SOLVER, ...SOLVER_ARGS]);
  const [actual, serial] = [solverReport(stdout), solverReport(await serialRun)];
  expect(actual.ranks).toBe(ranks);
  expect(Math.abs(actual.iterations - serial.iterations)).toBeLessThanOrEqual(1);
  expect(actual.maxError / serial.maxError).toBeCloseTo(1, 4);
}

/** Waits until `job`, a run of `ENDLESS`, is under way, and gives what it wrote to `file`. */
export async function runningRanks(
  file: string,
  job: Promise<Outcome>,
): Promise<{ pid: number; host: string }[]> {
  let ended: Outcome | undefined;
  void job.then((outcome) => (ended = outcome));
  await vi.waitUntil(() => ended ?? existsSync(file), PATIENCE);
  expect(ended).toBeUndefined();
  return readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** A zombie has ended: it only waits for a parent to collect it. */
function isRunning(pid: number): boolean {
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'latin1'));
  } catch {
    return false;
  }
}

export async function expectAllEnded(ranks: { pid: number }[]): Promise<void> {
  await vi.waitFor(() => expect(ranks.filter(({ pid }) => isRunning(pid))).toEqual([]), PATIENCE);
}
