/** What a distributed array's exact sums cost. Its plain sum stands in the place of C. */
import type { Row } from '../results.js';
import type { Suite } from './suite.js';

interface SumRow extends Row {
  /** For ../ranks/sums.ts. */
  task: string;
}

export const sumsSuite: Suite<SumRow> = {
  rows: () =>
    [
      { name: 'exact sum, against the plain one', task: 'sum,smooth' },
      { name: 'exact sum of 200 decades, against the plain one', task: 'sum,scattered' },
      { name: 'exact dot, against the plain one', task: 'dot,smooth' },
    ].map((row) => ({ ...row, section: 'arrays', display: 'time', target: 5 })),

  async measure(rows, site) {
    const command = site.node('bench/ranks/sums.js', ...rows.map(({ task }) => task));
    const lines = await site.launch<{ plain: number; exact: number }>(command);
    return lines.map(({ plain, exact }) => ({ c: plain, node: exact }));
  },

  repeats: (launches) => Math.min(launches, 5),
};
