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
    const secondsOf = async (command: string[]) => {
      const [{ rounds }] = await site.launch<Timing>(command, RANKS);
      return median(rounds.map(({ seconds }) => seconds));
    };
    const c = await secondsOf([site.c('loops'), task]);
    return [{ c, node: await secondsOf(site.node('bench/ranks/alone.js', task)) }];
  },

  repeats: () => 1,
};
