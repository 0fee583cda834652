/** The loops of ../rows.ts: a Node job and a Python job, each paired with C, and a C job. */
import { formatTask, type Task, type Timing } from '../plan.js';
import { formatSize } from '../report/units.js';
import type { Row } from '../results.js';
import { LARGE_BYTES, LOOP_ROWS, type LoopRow } from '../rows.js';
import type { Site } from '../site.js';
import { median } from '../statistics.js';
import type { Suite } from './suite.js';

interface SizedRow extends Row {
  task: Omit<Task, 'rounds' | 'iterations'>;
  steps: number;
}

function atSize(row: LoopRow, bytes: number, ranks: number): SizedRow {
  const { section, name, loop, reference = loop, steps = 1, display = 'time', targets } = row;
  const blocks = row.blocks?.(bytes, ranks) ?? 1;
  return {
    section,
    name: bytes === 0 ? name : `${name}, ${formatSize(bytes)}`,
    point: { series: name, x: bytes },
    display,
    target: bytes < LARGE_BYTES ? targets?.small : targets?.large,
    margin: bytes < LARGE_BYTES ? targets?.margin : undefined,
    task: { loop, reference, count: bytes / Float64Array.BYTES_PER_ELEMENT, blocks },
    steps: steps === 'blocks' ? blocks : steps,
  };
}

/** The median of each round's own ratio, so that what slows both slices of a round cancels. */
function pairedRatio({ own, c }: Timing): number {
  return median(own.map((seconds, round) => seconds / c[round]));
}

/** The launches so far on each MPI, and the iterations that the latest Node job chose. */
const history = new WeakMap<Site, { launches: number; chosen: number[] }>();

export const loopSuite: Suite<SizedRow> = {
  rows: ({ options }) =>
    LOOP_ROWS.flatMap((row) => row.sizes.map((bytes) => atSize(row, bytes, options.ranks))),

  async measure(rows, site, rounds) {
    const past = history.get(site) ?? { launches: 0, chosen: [] };
    history.set(site, past);
    const tasks = (iterations: number[]) =>
      rows.map(({ task }, k) => formatTask({ ...task, rounds, iterations: iterations[k] ?? 0 }));
    const timings: Partial<Record<'node' | 'c' | 'python', Timing[]>> = {};
    const jobs = [
      async () => {
        const command = site.warmNode('bench/ranks/paired.js', site.c('loops.node'), ...tasks([]));
        timings.node = await site.launch<Timing>(command);
        past.chosen = timings.node.map(({ iterations }) => iterations);
      },
      async () => {
        timings.c = await site.launch<Timing>([site.c('loops'), ...tasks(past.chosen)]);
      },
      async () => {
        const command = site.python('paired.py', site.c('loops.so'), ...tasks(past.chosen));
        if (command) timings.python = await site.launch<Timing>(command);
      },
    ];
    // Each language gets to be first: what ran before a job can decide where its cores lie.
    const first = past.launches++ % jobs.length;
    for (const job of [...jobs.slice(first), ...jobs.slice(0, first)]) await job();

    const { node, c, python } = timings as typeof timings & Record<'node' | 'c', Timing[]>;
    return rows.map(({ steps }, k) => {
      const perStep = (timing: Timing, loop: 'own' | 'c') =>
        median(timing[loop]) / timing.iterations / steps;
      return {
        c: perStep(c[k], 'c'),
        node: perStep(node[k], 'own'),
        nodeVsC: pairedRatio(node[k]),
        ...(python && { python: perStep(python[k], 'own'), pythonVsC: pairedRatio(python[k]) }),
      };
    });
  },
};
