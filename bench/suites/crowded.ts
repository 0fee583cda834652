/** Eight ranks to a core, where a library that only spins burns the time that its peers need. */
import { availableParallelism } from 'node:os';
import { formatTask, type Timing } from '../plan.js';
import { median } from '../statistics.js';
import type { Suite } from './suite.js';

const RANKS = 16;
const CORES = 2;
const TASK = { loop: 'allreduce', reference: 'allreduce', count: 1, blocks: 1 };
const ITERATIONS = 6;

export const crowdedSuite: Suite = {
  // A larger machine would need its ranks confined, which each launcher has its own way to undo.
  rows: ({ mpi, options }) =>
    availableParallelism() > CORES || options.launcher !== null
      ? []
      : [
          {
            section: 'programs',
            name: `allreduce on ${RANKS} ranks and ${availableParallelism()} cores`,
            display: 'time',
            // Open MPI yields by itself, in C too.
            target: mpi.vendor === 'mpich' ? 0.2 : undefined,
          },
        ],

  async measure(_rows, site) {
    const task = formatTask({ ...TASK, rounds: 3, iterations: ITERATIONS });
    const [{ c }] = await site.launch<Timing>([site.c('loops'), task], RANKS);
    const [{ own }] = await site.launch<Timing>(site.node('bench/ranks/alone.js', task), RANKS);
    const [inC, inNode] = [c, own].map((slices) => median(slices) / ITERATIONS);
    return [{ c: inC, node: inNode, nodeVsC: inNode / inC }];
  },

  repeats: (launches) => Math.min(launches, 2),
};
