/** The table that is printed at the end of a traced job. */
import type { Totals } from './recorder.js';

/** What one rank has done. */
export interface Account {
  readonly totals: [name: string, Totals][];
  /** From `init()` to `finalize()`. */
  readonly milliseconds: number;
  readonly dropped: number;
}

const MOST_ROWS = 12;
const HEADINGS = ['call', 'calls', 'mean time', 'slowest', 'rank', 'imbalance', 'sent', 'received'];

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

function spell(value: number, step: number, units: readonly string[]): string {
  let unit = 0;
  for (; value >= 999.5 && unit < units.length - 1; unit++) value /= step;
  return `${Number(value.toPrecision(3))} ${units[unit]}`;
}

const spellTime = (milliseconds: number): string =>
  spell(milliseconds * 1000, 1000, ['us', 'ms', 's']);
const spellBytes = (bytes: number): string =>
  bytes === 0 ? '' : spell(bytes, 1000, ['B', 'kB', 'MB', 'GB', 'TB']);

/** The mean, the most, the rank that has the most, and how many times the mean that is. */
function spread(times: readonly number[]): string[] {
  const mean = sum(times) / times.length;
  const most = times.reduce((a, b) => Math.max(a, b));
  return [
    spellTime(mean),
    spellTime(most),
    String(times.indexOf(most)),
    (most / mean || 1).toFixed(2),
  ];
}

function layOut(rows: readonly string[][]): string {
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
  return rows.map((row) => `  ${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

export function summarize(path: string, accounts: readonly Account[]): string {
  const byRank = accounts.map(({ totals }) => new Map(totals));
  const names = [...new Set(byRank.flatMap((totals) => [...totals.keys()]))];
  const column = (name: string, field: keyof Totals): number[] =>
    byRank.map((totals) => totals.get(name)?.[field] ?? 0);
  const timeIn = new Map(names.map((name) => [name, sum(column(name, 'milliseconds'))]));
  names.sort((a, b) => (timeIn.get(b) ?? 0) - (timeIn.get(a) ?? 0));
  const omitted = names.splice(MOST_ROWS).length;

  const outside = accounts.map(
    ({ totals, milliseconds }) => milliseconds - sum(totals.map(([, total]) => total.milliseconds)),
  );
  const table = layOut([
    HEADINGS,
    ['outside MPI', '', ...spread(outside), '', ''],
    ...names.map((name) => [
      name,
      String(sum(column(name, 'calls'))),
      ...spread(column(name, 'milliseconds')),
      spellBytes(sum(column(name, 'sent'))),
      spellBytes(sum(column(name, 'received'))),
    ]),
  ]);
  const dropped = sum(accounts.map((account) => account.dropped));
  return [
    `node-mpi trace: wrote ${path}\n\n${table}`,
    omitted > 0 ? `  and ${omitted} more, each with less time\n` : '',
    dropped > 0
      ? `\nThe timeline was full, and the last ${dropped} events were dropped. The table counts them.\n`
      : '',
  ].join('');
}
