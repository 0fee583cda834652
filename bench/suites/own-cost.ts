/** The binding's own time in a call, as the job grows. */
import type { CallName } from '../ranks/own-cost.js';
import type { Figures, Row } from '../results.js';
import type { Suite } from './suite.js';

const RANK_COUNTS = [2, 32];
const CALLS: CallName[] = [
  'send',
  'recv',
  'isend + wait',
  'barrier',
  'bcast',
  'allreduce',
  'allgather',
  'alltoall',
  'allgatherv',
];

export const ownCostSuite: Suite<Row & Required<Pick<Row, 'point'>>> = {
  rows: () =>
    RANK_COUNTS.flatMap((ranks) =>
      CALLS.map((call) => ({
        section: 'own-cost' as const,
        name: `own cost of ${call}, ${ranks} ranks`,
        point: { series: call, x: ranks },
        display: 'time' as const,
      })),
    ),

  async measure(rows, site) {
    // Yielding would switch itself on here, but on a cluster each rank has its core.
    const env = ['env', `LD_PRELOAD=${site.c('stubs.so')}`, 'NODE_MPI_YIELD=0'];
    const figures: Figures[] = [];
    for (const ranks of new Set(rows.map(({ point }) => point.x))) {
      const calls = rows.filter(({ point }) => point.x === ranks).map(({ point }) => point.series);
      const command = [...env, ...site.node('bench/ranks/own-cost.js', ...calls)];
      const [seconds] = await site.launch<number[]>(command, ranks);
      figures.push(...seconds.map((node) => ({ node })));
    }
    return figures;
  },

  repeats: () => 1,
};
