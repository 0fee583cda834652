/** The loops of ../rows.ts, in a job of each language. */
import { formatTask, type Round, type Task, type Timing } from '../plan.js';
import { formatSize } from '../report/units.js';
import { LANGUAGES, PLACEMENTS, type Figures, type Placement, type Row } from '../results.js';
import { LARGE_BYTES, LARGE_TARGET, LOOP_ROWS, type LoopRow } from '../rows.js';
import type { Site } from '../site.js';
import { median } from '../statistics.js';
import type { Suite } from './suite.js';

interface SizedRow extends Row {
  task: Omit<Task, 'rounds' | 'iterations'>;
  steps: number;
}

/** A cache line goes there and back within this time if the two cores share a cache. */
const NEAR_SECONDS = 230e-9;
/** Beyond this, a rank was waiting for a core. */
const DISTURBED_SECONDS = 2e-6;

function atSize(row: LoopRow, bytes: number, ranks: number): SizedRow {
  const { name, loop, reference = loop, steps = 1, display = 'time', targets = {} } = row;
  const blocks = row.blocks?.(bytes, ranks) ?? 1;
  const { small, margin, large = LARGE_TARGET } = targets;
  return {
    section: row.everyday?.includes(bytes) ? 'everyday' : row.section,
    name: bytes === 0 ? name : `${name}, ${formatSize(bytes)}`,
    point: { series: name, x: bytes },
    display,
    ...(bytes < LARGE_BYTES ? { target: small, margin } : { target: large ?? undefined }),
    task: { loop, reference, count: bytes / Float64Array.BYTES_PER_ELEMENT, blocks },
    steps: steps === 'blocks' ? blocks : steps,
  };
}

/** Where the cores lay during a round; null if that changed, or the ranks didn't have one each. */
export function placementOf({ probes }: Round): Placement | null {
  if (Math.max(...probes) > DISTURBED_SECONDS) return null;
  const [before, after] = probes.map((seconds): Placement => {
    if (seconds === 0) return 'any';
    return seconds < NEAR_SECONDS ? 'near' : 'far';
  });
  return before === after ? before : null;
}

function byPlacement(timing: Timing | undefined, key: 'seconds' | 'paired', steps: number) {
  const medians = PLACEMENTS.map((placement) => {
    const rounds = timing?.rounds.filter((round) => placementOf(round) === placement) ?? [];
    return [placement, median(rounds.map((round) => round[key] ?? NaN)) / steps] as const;
  });
  return Object.fromEntries(medians);
}

const launchesSoFar = new Map<string, number>();

/** `variables` are set for the Node job alone. */
async function measure(
  rows: SizedRow[],
  site: Site,
  rounds: number,
  variables: string[] = [],
): Promise<Figures[]> {
  const { paired } = site.options;
  const tasks = rows.map(({ task }) => formatTask({ ...task, rounds, iterations: 0 }));
  const flags = paired ? ['--paired'] : [];
  const commands = {
    c: paired ? null : [site.c('loops'), ...tasks],
    node: [
      'env',
      ...variables,
      ...site.node('bench/ranks/main.js', site.c('loops.node'), ...flags, ...tasks),
    ],
    python: site.python('main.py', site.c('loops.so'), ...tasks),
  };
  // Each language gets to be first: what ran before a job can decide where its cores lie.
  const job = `${site.name} ${variables.join(' ')}`;
  const first = launchesSoFar.get(job) ?? 0;
  launchesSoFar.set(job, first + 1);
  const timings = { c: [], node: [], python: [] } as Record<keyof Figures, Timing[]>;
  for (let turn = first; turn < first + LANGUAGES.length; turn++) {
    const language = LANGUAGES[turn % LANGUAGES.length];
    const command = commands[language];
    if (command) timings[language] = await site.launch<Timing>(command);
  }
  const { c, node, python } = timings;
  return rows.map(({ steps }, k) => ({
    c: paired ? byPlacement(node[k], 'paired', steps) : byPlacement(c[k], 'seconds', steps),
    node: byPlacement(node[k], 'seconds', steps),
    python: byPlacement(python[k], 'seconds', steps),
  }));
}

export const loopSuite: Suite<SizedRow> = {
  rows: ({ options }) =>
    LOOP_ROWS.flatMap((row) => row.sizes.map((bytes) => atSize(row, bytes, options.ranks))),
  measure,
};

/** What a user gains by giving up the guards on Open MPI's receives. */
export const unguardedSuite: Suite<SizedRow> = {
  rows: (site) =>
    loopSuite
      .rows(site)
      .filter(({ task }) => site.mpi.vendor === 'openmpi' && task.loop === 'postedPingpong')
      .map((row) => ({
        ...row,
        name: `${row.name}, guards off`,
        point: undefined,
        target: LARGE_TARGET,
      })),
  measure: (rows, site, rounds) =>
    measure(rows, site, rounds, ['OMPI_MCA_pml_ob1_max_rdma_per_request=4']),
};
