/** That the benchmark runs and checks its results. No time is asserted here. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { buildC } from '../../../bench/peers.js';
import { readResults } from '../../../bench/report/files.js';
import { LOOP_ROWS } from '../../../bench/rows.js';
import { root } from '../../../scripts/addons.js';
import { checkedMode, LOCAL_ENVIRONMENT, mpis, runProgram } from '../../support/index.js';

const folder = mkdtempSync(join(tmpdir(), 'bench-'));
afterAll(() => rmSync(folder, { recursive: true }));

function bench(...args) {
  return spawnSync(process.execPath, ['--import', 'tsx', 'bench/run.ts', ...args], {
    cwd: root,
    env: { ...LOCAL_ENVIRONMENT, ...process.env },
    encoding: 'utf8',
    timeout: 240_000,
  });
}

// Checked mode needs Node at both ends of every call, which the C loops are not.
const mpi = checkedMode ? undefined : mpis.findLast(({ mpicc }) => mpicc !== null);

describe.skipIf(!mpi)('a short run', { timeout: 300_000 }, () => {
  test('times every loop against C, and skips a missing mpi4py with a word', () => {
    const smallest = ', 8 B$|start-up|^own cost .*, 2 ranks';
    const others = LOOP_ROWS.filter(({ sizes }) => !sizes.includes(8)).map(
      ({ name }) => `^${name}`,
    );
    const { status, stdout, stderr } = bench(
      ...['--mpi', mpi.launcher, '--only', [smallest, ...others].join('|'), '--out', folder],
      ...['--launches', '1', '--rounds', '1', '--python', join(folder, 'no-python')],
    );
    expect(status, stderr).toBe(0);
    expect(stderr).toContain('Skipping mpi4py');
    expect(stdout).toMatch(/\| ping-pong, 8 B .* 1\.15 (met|MISSED) \|/);

    const { results } = readResults(folder);
    for (const { name } of LOOP_ROWS) {
      const { samples } = results.find(({ point }) => point?.series === name);
      expect(Math.min(samples.c[0], samples.node[0], samples.nodeVsC[0]), name).toBeGreaterThan(0);
    }
    const samplesOf = (row) => results.find(({ name }) => name === row).samples;
    expect(samplesOf('start-up memory').c[0]).toBeGreaterThan(0);
    expect(samplesOf('own cost of allreduce, 2 ranks').node[0]).toBeGreaterThan(0);
    expect(readFileSync(join(folder, 'ping-pong.svg'), 'utf8')).toContain('node-mpi');
  });

  test("a loop whose results aren't C's fails the job", async () => {
    const { code, stderr } = await runProgram(mpi, 'dist/bench/ranks/paired.js', {
      ranks: 2,
      args: [buildC(mpi, 'loops.node'), 'allreduce,bcast,1,1,1,0'],
      timeout: 240_000,
    });
    expect(code).not.toBe(0);
    expect(stderr).toContain("The results of allreduce differ from those of C's bcast.");
  });
});

test('a filter that matches no row is an error', () => {
  const { status, stderr } = bench('--only', 'no such row', '--skip-python');
  expect(status).toBe(1);
  expect(stderr).toMatch(/No row matches no such row|no MPI with a C compiler/);
});
