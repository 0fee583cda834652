/** A folder of results: results.json, and a plot for each curve. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { plotCharts, type Chart } from '../../examples/support/plot.js';
import type { Result, Results } from '../results.js';
import { median } from '../statistics.js';
import { distinct } from './tables.js';

export const RESULTS_FILE = 'results.json';

const PLOTS = [
  { series: 'ping-pong', quantity: 'one-way time in µs', y: (seconds: number) => seconds * 1e6 },
  {
    series: 'bandwidth',
    quantity: 'MB/s',
    y: (seconds: number, bytes: number) => bytes / seconds / 1e6,
  },
];
const LINES = { C: 'c', 'node-mpi': 'node', mpi4py: 'python' } as const;

function chartOf({ series, quantity, y }: (typeof PLOTS)[number], points: Result[]): Chart {
  const xs = points.map(({ point }) => point?.x ?? NaN);
  const lines = Object.entries(LINES)
    .filter(([, column]) => points.every(({ samples }) => samples[column].length > 0))
    .map(([name, column]): [string, number[]] => [
      name,
      points.map(({ samples }, k) => y(median(samples[column]), xs[k])),
    ]);
  const title = `${series} on ${points[0].mpi}: ${quantity}`;
  return { title, xLabel: 'bytes a message', xs, lines: Object.fromEntries(lines) };
}

/** Writes the JSON, and the plots that it has points for. Gives the plots' file names. */
export function writeResults(folder: string, results: Results): string[] {
  mkdirSync(folder, { recursive: true });
  // A row to a line, so that a rerun of a few rows makes a diff of a few lines.
  const json = JSON.stringify(results).replaceAll('{"section"', '\n{"section"');
  writeFileSync(join(folder, RESULTS_FILE), `${json}\n`);
  return PLOTS.flatMap((plot) => {
    const points = results.results.filter(({ point }) => point?.series === plot.series);
    if (points.length === 0) return [];
    const charts = distinct(points.map(({ mpi }) => mpi)).map((name) =>
      chartOf(
        plot,
        points.filter(({ mpi }) => mpi === name),
      ),
    );
    writeFileSync(join(folder, `${plot.series}.svg`), plotCharts(charts));
    return `${plot.series}.svg`;
  });
}

export function readResults(folder: string): Results {
  return JSON.parse(readFileSync(join(folder, RESULTS_FILE), 'utf8')) as Results;
}
