import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fillPage } from '../../../bench/report/page.js';
import { againstPython, SECTION_TITLES, summarize } from '../../../bench/report/tables.js';
import { formatFigure } from '../../../bench/report/units.js';
import { meetsTarget, mergeResults } from '../../../bench/results.js';
import { median, spread } from '../../../bench/statistics.js';
import { checkSolution } from '../../../bench/suites/solver.js';

const conditions = { processor: 'A CPU', cores: 2, node: '20.0.0', ranks: 2, launcherArgs: [] };

function row(name, nodeVsC, pythonVsC = [], mpi = 'MPICH 4') {
  const samples = { c: [1e-6], node: [2e-6], python: [], nodeVsC, pythonVsC };
  return { section: 'messages', name, display: 'time', target: 1.15, mpi, samples };
}

const runOf = (...results) => ({ conditions, python: null, results });

test('one stall moves neither the median nor the spread', () => {
  expect([median([3, 1, 2, 4, 900]), spread([3, 1, 2, 4, 900])]).toEqual([3, 1]);
  expect(median([10, 9, 2, 1])).toBe(5.5);
});

test.each([
  ['time', 9.996e-7, '1 µs'],
  ['time', -0.0123, '-12.3 ms'],
  ['memory', 2.5e6, '2.5 MB'],
  ['rate', 2e-7, '5 million/s'],
  ['bandwidth', 5e-7, '2 GB/s'],
])('a %s of %d is shown as %s', (display, value, text) => {
  expect(formatFigure({ display, point: { x: 1000 } }, value)).toBe(text);
});

test('a target is judged by the median launch, and a miss is named', () => {
  const [met, missed] = [row('a', [1.1, 1.15, 3]), row('b', [1, 1.16, 1.2])];
  expect([meetsTarget(met), meetsTarget(missed)]).toEqual([true, false]);
  expect(summarize(runOf(met, missed))).toBe('1 of 2 targets are met.\n\n- Missed on MPICH 4: b.');
});

test('mpi4py is level within 3% or within the spreads', () => {
  expect(againstPython(row('a', [1.1], [2]))).toBe('better');
  expect(againstPython(row('a', [1.1], [1]))).toBe('worse');
  expect(againstPython(row('a', [1.02], [1]))).toBe('level');
  expect(againstPython(row('a', [0.9, 1.1, 1.3], [1]))).toBe('level');
});

test("a solver whose answer isn't C's stops the run", () => {
  const c = { iterations: 1000, maxError: 1e-4, seconds: 1 };
  expect(() => checkSolution('It', { ...c, iterations: 1001, seconds: 9 }, c)).not.toThrow();
  expect(() => checkSolution('It', { ...c, maxError: 1.1e-4 }, c)).toThrow('It found');
  expect(() => checkSolution('It', { ...c, maxError: null }, c)).toThrow('It found');
});

describe('publishing', () => {
  test('a rerun replaces its own rows in place and keeps the rest', () => {
    const other = row('a', [1], [], 'Open MPI 4');
    const earlier = runOf(row('a', [1]), row('b', [1]), other);
    expect(mergeResults(earlier, runOf(row('c', [3]), row('a', [2]))).results).toEqual([
      row('a', [2]),
      row('b', [1]),
      other,
      row('c', [3]),
    ]);
  });

  test('figures from other conditions are not mixed in', () => {
    const later = { ...runOf(), conditions: { ...conditions, ranks: 4 } };
    expect(() => mergeResults(runOf(), later)).toThrow('"ranks":4');
  });

  test('only the text between the marks changes', () => {
    const page = 'Before\n<!-- bench: messages -->\nold\n<!-- /bench -->\nAfter';
    expect(fillPage(page, runOf(row('ping-pong', [1.2])), []).split('\n')).toEqual([
      'Before',
      '<!-- bench: messages -->',
      '',
      '| MPICH 4   |    C | node-mpi | node-mpi ÷ C | highest | apart |      target |',
      '| --------- | ---: | -------: | -----------: | ------: | ----: | ----------: |',
      '| ping-pong | 1 µs |     2 µs |         1.20 |    1.20 |  2.00 | 1.15 MISSED |',
      '',
      '<!-- /bench -->',
      'After',
    ]);
  });

  test('the manual has a place for every section', () => {
    const page = readFileSync(new URL('../../../docs/performance.md', import.meta.url), 'utf8');
    for (const name of Object.keys(SECTION_TITLES))
      expect(page).toContain(`<!-- bench: ${name} -->`);
  });
});
