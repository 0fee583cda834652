/** What a run measured, as it is stored in JSON. */
import { median } from './statistics.js';

export type Section =
  | 'messages'
  | 'collectives'
  | 'one-sided'
  | 'beyond'
  | 'event-loop'
  | 'programs'
  | 'tools'
  | 'startup'
  | 'own-cost';

/** A line of a table. */
export interface Row {
  section: Section;
  /** Unique among the rows; `--only` is matched against it. */
  name: string;
  /** The curve that the row is a point of, and where: at how many bytes or ranks. */
  point?: { series: string; x: number };
  /** How to show a figure. All are seconds, except `memory` (bytes) and `share` (of 1). */
  display: 'time' | 'bandwidth' | 'rate' | 'memory' | 'share';
  /** The most that node-mpi may take against C: a ratio, or under `startup` a difference. */
  target?: number;
  /** In place of a target: the most that node-mpi's own figure may be. */
  limit?: number;
  /** In place of a target: the most seconds that node-mpi may take beyond C in the same process. */
  margin?: number;
}

/**
 * A row's figures, one from each launch. `c` is from a job of C ranks alone. `nodeVsC` and
 * `pythonVsC` are what `target` speaks of; for a loop they are against C in the same processes.
 */
export type Samples = Record<'c' | 'node' | 'python' | 'nodeVsC' | 'pythonVsC', number[]>;

export interface Result extends Row {
  /** Such as `MPICH 4.0.2`. */
  mpi: string;
  samples: Samples;
}

/** What must be the same for the figures of two runs to stand in one table. */
export interface Conditions {
  processor: string;
  cores: number;
  node: string;
  ranks: number;
  launcherArgs: string[];
}

export interface Results {
  conditions: Conditions;
  /** The versions of mpi4py and Python; null if they were skipped. */
  python: string | null;
  results: Result[];
}

/** Adds the figures of one launch to `samples`. */
export function addSample(samples: Samples, figures: Partial<Record<keyof Samples, number>>): void {
  for (const [column, value] of Object.entries(figures) as [keyof Samples, number | undefined][]) {
    if (value !== undefined && Number.isFinite(value)) {
      samples[column].push(Number(value.toPrecision(5)));
    }
  }
}

/** The seconds that a loop takes beyond the C loop that it was paired with. */
export function excess({ samples }: Result): number {
  return median(samples.node) * (1 - 1 / median(samples.nodeVsC));
}

/** Whether the row meets its target; null if it has none. */
export function meetsTarget(result: Result): boolean | null {
  const { target, limit, margin, samples } = result;
  if (margin !== undefined) return excess(result) <= margin;
  if (limit !== undefined) return median(samples.node) <= limit;
  return target === undefined ? null : median(samples.nodeVsC) <= target;
}

/** `earlier` with the rows of `later` put in place of their namesakes, and new ones added. */
export function mergeResults(earlier: Results, later: Results): Results {
  const [before, now] = [earlier, later].map(({ conditions }) => JSON.stringify(conditions));
  if (before !== now) {
    throw new Error(`Figures from ${now} can't stand beside those from ${before}.`);
  }
  const byKey = new Map(
    [...earlier.results, ...later.results].map((result) => [
      `${result.mpi}\n${result.name}`,
      result,
    ]),
  );
  return { ...later, python: later.python ?? earlier.python, results: [...byKey.values()] };
}
