/** That the benchmark runs and checks its results. No time is asserted here. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { buildC } from '../../../bench/peers.js';
import { readResults } from '../../../bench/report/files.js';
import { LOOP_ROWS } from '../../../bench/rows.js';
import { Site } from '../../../bench/site.js';
import { root } from '../../../scripts/addons.js';
import { checkedMode, LOCAL_ENVIRONMENT, mpis, runProgram } from '../../support/index.js';

const folder = mkdtempSync(join(tmpdir(), 'bench-'));
afterAll(() => rmSync(folder, { recursive: true }));

const node = { executable: process.execPath, version: process.versions.node };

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
    expect(stdout).toMatch(/\| start-up memory .* 10 MB (met|MISSED) \|/);
    expect(readFileSync(join(folder, 'results.md'), 'utf8')).toContain('start-up memory');

    // A loop has no samples if its ranks had to share a core.
    const { results } = readResults(folder);
    const series = results.map(({ point }) => point?.series);
    expect(series).toEqual(expect.arrayContaining(LOOP_ROWS.map(({ name }) => name)));
    const samplesOf = (row) => results.find(({ name }) => name === row).samples.any;
    expect(samplesOf('start-up memory').c[0]).toBeGreaterThan(0);
    expect(samplesOf('own cost of allreduce, 2 ranks').node[0]).toBeGreaterThan(0);
  });

  test('C and Node each give a time and two probes for every round', async () => {
    const site = new Site(mpi, { ranks: 2, launcher: null, launcherArgs: [], node });
    const task = 'pingpong,pingpong,1,1,2,0';
    const inNode = site.node('bench/ranks/main.js', site.c('loops.node'), task);
    for (const command of [[site.c('loops'), task], inNode]) {
      const [{ rounds }] = await site.launch(command);
      const numbers = rounds.flatMap(({ seconds, probes }) => [seconds, ...probes]);
      expect(numbers.filter((number) => number > 0)).toHaveLength(6);
    }
  });

  test("a loop whose results aren't C's fails the job", async () => {
    const { code, stderr } = await runProgram(mpi, 'dist/bench/ranks/main.js', {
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
