import { describe, expect, test } from 'vitest';
import { fillPage } from '../../../bench/report/page.js';
import { fullReport, summarize } from '../../../bench/report/tables.js';
import { formatFigure } from '../../../bench/report/units.js';
import { addFigures, againstPython, mergeResults } from '../../../bench/results.js';
import { median, spread } from '../../../bench/statistics.js';
import { placementOf } from '../../../bench/suites/loops.js';
import { checkSolution } from '../../../bench/suites/solver.js';

const conditions = { processor: 'A CPU', cores: 2, ranks: 2, launcherArgs: [] };

/** A row that is given `launches`, each the figures of one job of each language. */
function row(name, launches, site = 'MPICH 4, Node 20.1') {
  const result = { section: 'everyday', name, display: 'time', target: 1.15, site, samples: {} };
  for (const figures of launches) addFigures(result, figures);
  return result;
}

const ratios = (...times) => times.map((node) => ({ c: 1, node }));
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
  const run = runOf(row('a', ratios(1.1, 1.15, 3)), row('b', ratios(1, 1.16, 1.2)));
  expect(summarize(run)).toBe('1 of 2 targets are met.\n\n- Missed on MPICH 4, Node 20.1: b.');
});

test.each([
  [[70, 150], 'near'],
  [[320, 400], 'far'],
  [[0, 0], 'any'],
  [[70, 320], null],
  [[11_000, 11_000], null],
])('a round between probes of %j ns counts as %s', (probes, placement) => {
  expect(placementOf({ probes: probes.map((ns) => ns / 1e9) })).toBe(placement);
});

test('times are compared only within a placement', () => {
  const figures = { c: { near: 1e-7, far: 4e-7 }, node: { near: 2e-7 }, python: { far: 1e-7 } };
  const report = fullReport(runOf(row('a', [figures])));
  expect(report).toMatch(/ near \| 100 ns \| +200 ns \| +2.00 \| 1.15 MISSED \|\n\n/);
  expect(report).toContain('0 of 1 targets are met.\n');
});

test('mpi4py is judged by its time, and is level within 3% or within the spreads', () => {
  const verdict = (node, python) => againstPython({ c: [1], node, python });
  expect(verdict([1.1], [2])).toBe('better');
  expect(verdict([1.1], [1])).toBe('worse');
  expect(verdict([1.02], [1])).toBe('level');
  expect(verdict([0.9, 1.1, 1.3], [1])).toBe('level');
  expect(verdict([1], [])).toBe(null);
});

test("a solver whose answer isn't C's stops the run", () => {
  const c = { iterations: 1000, maxError: 1e-4, seconds: 1 };
  expect(() => checkSolution('It', { ...c, iterations: 1001, seconds: 9 }, c)).not.toThrow();
  expect(() => checkSolution('It', { ...c, maxError: 1.1e-4 }, c)).toThrow('It found');
  expect(() => checkSolution('It', { ...c, maxError: null }, c)).toThrow('It found');
});

describe('publishing', () => {
  test('a rerun replaces its own rows in place and keeps the rest', () => {
    const other = row('a', ratios(1), 'MPICH 4, Node 24.0');
    const earlier = runOf(row('a', ratios(1)), row('b', ratios(1)), other);
    expect(mergeResults(earlier, runOf(row('c', ratios(3)), row('a', ratios(2)))).results).toEqual([
      row('a', ratios(2)),
      row('b', ratios(1)),
      other,
      row('c', ratios(3)),
    ]);
  });

  test('figures from other conditions are not mixed in', () => {
    const later = { ...runOf(), conditions: { ...conditions, ranks: 4 } };
    expect(() => mergeResults(runOf(), later)).toThrow('"ranks":4');
  });

  test('only the text between the marks changes, and a miss is bold', () => {
    const page = 'Before\n<!-- bench: everyday -->\nold\n<!-- /bench -->\nAfter';
    const figures = { c: { near: 1, far: 4 }, node: { near: 1.2, far: 4.2 } };
    expect(fillPage(page, runOf(row('halo', [figures]))).split('\n')).toEqual([
      'Before',
      '<!-- bench: everyday -->',
      '',
      '| work | MPICH 4, Node 20 | target |',
      '| ---- | ---------------: | -----: |',
      '| halo |  **1.20** / 1.05 |   1.15 |',
      '',
      '<!-- /bench -->',
      'After',
    ]);
  });
});
