/** A folder of results: the samples, the tables made of them, and a plot of the ping-pong. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { plotCharts, type Chart } from '../../examples/support/plot.js';
import { PLACEMENTS, type Result, type Results } from '../results.js';
import { median } from '../statistics.js';
import { distinct, fullReport } from './tables.js';

export const RESULTS_FILE = 'results.json';

const LINES = { C: 'c', 'node-mpi': 'node', mpi4py: 'python' } as const;
const FEWEST_POINTS = 3;

/** One site's curves, in the placement in which C and node-mpi met most often. */
function chartOf(points: Result[]): Chart {
  const [{ placement, met }] = PLACEMENTS.map((placement) => ({
    placement,
    met: points.filter(({ samples }) => samples[placement]?.c[0] && samples[placement].node[0]),
  })).sort((a, b) => b.met.length - a.met.length);
  const lines = Object.entries(LINES)
    .map(([name, language]): [string, number[]] => [
      name,
      met.map(({ samples }) => 1e6 * median(samples[placement]?.[language] ?? [])),
    ])
    .filter(([, times]) => times.every(Number.isFinite));
  return {
    title: `${points[0].site}${placement === 'any' ? '' : `, cores ${placement}`}: µs one way`,
    xLabel: 'bytes a message',
    xs: met.map(({ point }) => point?.x ?? NaN),
    lines: Object.fromEntries(lines),
  };
}

export function writeResults(folder: string, results: Results): void {
  mkdirSync(folder, { recursive: true });
  // A row to a line, so that a rerun of a few rows makes a diff of a few lines.
  const json = JSON.stringify(results).replaceAll('{"section"', '\n{"section"');
  writeFileSync(join(folder, RESULTS_FILE), `${json}\n`);
  writeFileSync(join(folder, 'results.md'), `# Benchmark results\n\n${fullReport(results)}`);
  const points = results.results.filter(({ point }) => point?.series === 'ping-pong');
  const charts = distinct(points.map(({ site }) => site))
    .map((name) => chartOf(points.filter(({ site }) => site === name)))
    .filter(({ xs }) => xs.length >= FEWEST_POINTS);
  if (charts.length > 0) writeFileSync(join(folder, 'ping-pong.svg'), plotCharts(charts));
}

export function readResults(folder: string): Results {
  return JSON.parse(readFileSync(join(folder, RESULTS_FILE), 'utf8')) as Results;
}
