import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { attempt, start } from '../support/commands.js';
import { mpis, pathOf } from '../support/index.js';
import { CLI, projectWith } from '../support/projects.js';

const IMPORTS = "import { test } from 'node-mpi/testing';\n";
// Checked mode would end each hang before the harness does.
const env = { NODE_MPI_CHECK: undefined };

/** Runs `node-mpi test`, and gives each result as its label and the lines under it. */
async function runTests(args: string[], cwd = pathOf('test/testing'), mpi = mpis[0]) {
  const outcome = await attempt([...CLI, 'test', '--mpi', mpi.launcher, ...args], { cwd, env });
  const found = outcome.stdout.matchAll(
    /^ {2}(ok|skip|FAIL) +(.*?)(?: \(\d+ ms\))?\n((?: {8}.*\n|\n(?= {8}))*)/gm,
  );
  const results = [...found].map(([, label, name, lines]) => ({
    title: `${label} ${name}`,
    account: lines.replace(/^ +/gm, ''),
  }));
  return { ...outcome, results, titles: results.map(({ title }) => title) };
}

describe.each(mpis)('on $name', (mpi) => {
  test('a failure, a hang and a pass give three named results, and exit code 1', async () => {
    const junit = join(projectWith({}), 'reports/junit.xml');
    const args = ['-n', '3', '--junit', junit, 'endings.ranks.js'];
    const { code, stdout, stderr, results, titles } = await runTests(args, undefined, mpi);
    expect(titles, stdout + stderr).toEqual(['FAIL fails on rank 1', 'FAIL hangs', 'ok passes']);
    expect(code).toBe(1);
    expect(results[0].account).toMatch(/^rank 1: AssertionError.*\nat .*endings.ranks.js:7:10/);
    expect(results[1].account.split('\n')).toEqual([
      'timed out after 700 ms',
      'rank 0: in an await that has not ended',
      'rank 1: waiting in MPI',
      'at endings.ranks.js:14:31',
      'rank 2: had returned from the case',
      'rank 1: noted: second round',
      'in the case at endings.ranks.js:11:1',
      '',
    ]);
    expect(stdout).toContain('about to <fail>');
    expect(stdout).toMatch(/\n1 passed, 2 failed, 0 skipped\n$/);

    const xml = readFileSync(junit, 'utf8');
    expect(xml).toContain('<testsuite name="endings.ranks.js, 3 ranks" tests="3" failures="2"');
    expect(xml).toMatch(
      /<testcase name="hangs" [^>]*>\n<failure message="timed out after 700 ms">/,
    );
    expect(xml).toContain('<system-out>about to &#60;fail&#62;\u{fffd}');
    expect(xml).toMatch(/<testcase name="passes" [^>]*\/>/);
  });

  test('a crash is blamed on its rank', async () => {
    const { code, results } = await runTests(['-t', 'killed', 'escapes.ranks.js'], undefined, mpi);
    expect(code).toBe(1);
    expect(results).toHaveLength(1);
    expect(results[0].account).toMatch(/^rank 1: crashed.*\nin the case at escapes.ranks.js:8:1/);
  });
});

test('each way out of a case fails that case, and the next one runs', async () => {
  const { results } = await runTests(['-t', '^(?!is killed)', 'escapes.ranks.js']);
  const accounts = Object.fromEntries(results.map(({ title, account }) => [title, account]));
  const like = (pattern: RegExp): unknown => expect.stringMatching(pattern);
  expect(accounts).toEqual({
    'FAIL exits': like(/^rank 1: called process.exit\(0\)\nat .*escapes.ranks.js:12/),
    'FAIL aborts': like(/^rank 1 called abort\(3\)\nat .*escapes.ranks.js:14/),
    'FAIL never settles': like(/^rank 1: awaits a promise that nothing is left to settle/),
    'FAIL leaves a rejection': like(/^rank 1: Error: unheard\nat .*escapes.ranks.js:18/),
    'FAIL leaves a message': like(/^rank 0: never received a message from rank 1, tag 4/),
    'FAIL has a barrier too many': like(/rank 1: waiting in MPI\nat escapes.ranks.js:22/),
    'FAIL leaves a timer that throws': like(
      /^ranks? [01-]+: TypeError.*\nat .*escapes.ranks.js:24/,
    ),
  });
});

test('files are found, run at each size and skipped by their options, with exit code 0', async () => {
  const cwd = projectWith({
    'deep/a.ranks.cjs': `const { test } = require('node-mpi/testing');
      const fs = require('node:fs');
      const early = require('node-mpi').init();
      test('shares a directory', (world, { directory }) => {
        fs.writeFileSync(directory + '/' + world.rank, '');
        early.barrier();
        require('node:assert').equal(fs.readdirSync(directory).length, world.size);
      });
      test('is for two', () => {}, { ranks: [2, 5] });
      test('is for one', () => {}, { maxRanks: 1 });
      test('is for many', () => {}, { minRanks: 3 });
      test('is off', () => { throw new Error(); }, { skip: 'later', ranks: 1 });
      test('leaves a timer', (world, t) => (setInterval(() => {}, 9), t.skip()), { ranks: 2 });`,
    'deep/helper.js': 'throw new Error();',
  });
  const { code, titles } = await runTests(['-n', '1,2'], cwd);
  expect(titles).toEqual([
    ...['ok shares a directory', 'ok is for one', 'skip is off (later)'],
    ...['ok shares a directory', 'ok is for two', 'skip leaves a timer'],
    'skip is for many (not for -n 1,2)',
  ]);
  expect(code).toBe(0);
});

test('--check reports a deadlock, with the lines of a TypeScript file', async () => {
  const cwd = projectWith({
    'a.ts': `${IMPORTS}const value: Int32Array = await Promise.resolve(new Int32Array(1));
      test('waits', (world) => world.recv(value, 1 - world.rank));`,
  });
  const { code, results } = await runTests(['--check', 'a.ts'], cwd);
  expect(code).toBe(1);
  expect(results[0].account).toMatch(/^node-mpi check: deadlock[^]*rank 1: recv.*\nat a.ts:3:/);
});

test('a file fails if it has no cases, misuses test, or differs between the ranks', async () => {
  const cwd = projectWith({
    'a.mjs': '',
    'b.mjs': `${IMPORTS}test('a', () => {}, { minranks: 2 });`,
    'c.mjs': `${IMPORTS}test(String(process.pid), () => {});`,
  });
  const { code, results } = await runTests(['a.mjs', 'b.mjs', 'c.mjs'], cwd);
  expect(code).toBe(1);
  expect(results.map(({ account }) => account)).toEqual([
    expect.stringContaining('declares no case'),
    expect.stringMatching(/'minranks' is none of ranks, minRanks.*\nat .*b.mjs:2/),
    expect.stringContaining('declares other cases than rank'),
  ]);
});

test('an interrupt ends the ranks and removes their directory', async () => {
  const cwd = projectWith({
    'tmp/.keep': '',
    'a.mjs': `${IMPORTS}import { writeFileSync } from 'node:fs';
      test('waits', (world) => (writeFileSync('pid', String(process.pid)), world.probe()));`,
  });
  const command = [...CLI, 'test', '--mpi', mpis[0].launcher, '-n', '1', 'a.mjs'];
  const { child, outcome } = start(command, { cwd, env: { ...env, TMPDIR: join(cwd, 'tmp') } });
  await vi.waitUntil(() => existsSync(join(cwd, 'pid')), { timeout: 60_000 });
  child.kill('SIGINT');
  expect((await outcome).code).toBe(130);
  expect(readdirSync(join(cwd, 'tmp')).filter((name) => name.startsWith('node-mpi'))).toEqual([]);
  const status = `/proc/${readFileSync(join(cwd, 'pid'), 'utf8')}/status`;
  const hasEnded = () => !existsSync(status) || /^State:\s+Z/m.test(readFileSync(status, 'utf8'));
  await vi.waitFor(() => expect(hasEnded()).toBe(true), { timeout: 20_000 });
});

test.each([
  [['-n', '1,,2'], "positive integer, not ''"],
  [['-t', '('], '--name: Invalid regular expression'],
  [['absent.js'], "no file or folder 'absent.js'"],
  [['../cli'], "no *.ranks.js or *.ranks.ts under '../cli'"],
  [['--junit', 'absent.ranks.ts'], 'needs the name of the XML file'],
])('a bad command line ends with code 2 and says: $1', async (args, message) => {
  const { code, stdout, stderr } = await runTests(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain(message);
});
