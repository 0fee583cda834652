import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test as declare } from 'node-mpi/testing';
import { describeRanks } from 'node-mpi/vitest';
import { expect, test } from 'vitest';
import type { JsonTestResults } from 'vitest/reporters';
import { attempt } from '../support/commands.js';
import { mpis, pathOf } from '../support/index.js';
import { projectWith } from '../support/projects.js';

test('vitest shows each case as a test, and a failure with its rank and line', async () => {
  const cwd = projectWith({
    'a.ranks.mjs': `import { test } from 'node-mpi/testing';
      console.log('not a listing');
      test('fails', (world) => { if (world.rank === 1) throw new Error('wrong'); });
      test('passes', () => {});
      test('skips', (world, { skip }) => skip('not today'));
      test('is filtered out', () => process.exit(1));
      test('needs more', () => {}, { minRanks: 3 });`,
    'a.test.mjs': `import { describeRanks } from 'node-mpi/vitest';
      describeRanks('a.ranks.mjs', { ranks: 2, mpi: ${JSON.stringify(mpis[0].launcher)} });`,
  });
  const vitest = [process.execPath, pathOf('node_modules/vitest/vitest.mjs'), 'run'];
  const args = ['-t', '(fails|passes|skips|more)$', '--reporter=json', '--outputFile=out.json'];
  const { code, stderr } = await attempt([...vitest, ...args], { cwd });
  expect(code, stderr).toBe(1);
  const report = JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')) as JsonTestResults;
  const results = report.testResults[0].assertionResults;
  expect(results.map(({ fullName, status }) => `${status} ${fullName}`)).toEqual([
    'failed -n 2 fails',
    'passed -n 2 passes',
    'skipped -n 2 skips',
    'skipped -n 2 is filtered out',
    'skipped needs more',
  ]);
  expect(results[0].failureMessages?.[0]).toMatch(/rank 1: Error: wrong\n.*a.ranks.mjs:3:/);
});

test('describeRanks refuses what it could not run', () => {
  const cwd = projectWith({ 'a.mjs': "throw new Error('broken');" });
  const options = { ranks: 1, cwd, mpi: mpis[0].launcher };
  expect(() => describeRanks('a.mjs', options)).toThrow(/could not be loaded: Error: broken/);
  expect(() => describeRanks('b.mjs', options)).toThrow(/no file .*b.mjs/);
  expect(() => describeRanks('a.mjs', { ...options, ranks: [] })).toThrow(RangeError);
});

test('test() checks its arguments, and outside a job says how to run the file', () => {
  const body = () => undefined;
  expect(() => declare('a', body)).toThrow(/run this file with 'node-mpi test'/);
  expect(() => declare('', body)).toThrow(/a name and a function/);
  expect(() => declare('a', body, { ranks: [1, 0] })).toThrow(/ranks must be a positive/);
  expect(() => declare('a', body, { timeout: NaN })).toThrow(/timeout must be/);
});
