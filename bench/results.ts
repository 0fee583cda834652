/** What a run measured, as it is stored in JSON. */
import { median, spread } from './statistics.js';

export type Section =
  | 'everyday'
  | 'messages'
  | 'collectives'
  | 'one-sided'
  | 'beyond'
  | 'arrays'
  | 'event-loop'
  | 'programs'
  | 'tools'
  | 'startup'
  | 'own-cost';

/** A line of a table. */
export interface Row {
  section: Section;
  /** Unique among the rows; `--only` is matched against it, and against the section. */
  name: string;
  /** The curve that the row is a point of, and where: at how many bytes or ranks. */
  point?: { series: string; x: number };
  /** How to show a figure. All are seconds, except `memory` (bytes) and `share` (of 1). */
  display: 'time' | 'bandwidth' | 'rate' | 'memory' | 'share';
  /** The most that node-mpi may take against C: a ratio, or under `startup` a difference. */
  target?: number;
  /** In place of a target: the most that node-mpi's own figure may be. */
  limit?: number;
  /** In place of a target: the most seconds that node-mpi may take beyond C. */
  margin?: number;
}

export const LANGUAGES = ['c', 'node', 'python'] as const;
export type Language = (typeof LANGUAGES)[number];

/** How far apart the ranks' cores lay: `any` where that isn't probed, or the ranks share no host. */
export const PLACEMENTS = ['near', 'far', 'any'] as const;
export type Placement = (typeof PLACEMENTS)[number];

/** What one job of each language gave a row. A bare number is for the placement `any`. */
export type Figures = Partial<Record<Language, number | Partial<Record<Placement, number>>>>;

/** The figures of one placement, one from each launch that met it. */
export type Samples = Record<Language, number[]>;

export interface Result extends Row {
  /** Such as `MPICH 4.0.2, Node 20.20.2`. */
  site: string;
  samples: Partial<Record<Placement, Samples>>;
}

/** What must be the same for the figures of two runs to stand in one table. */
export interface Conditions {
  processor: string;
  cores: number;
  ranks: number;
  launcherArgs: string[];
  paired: boolean;
}

export interface Results {
  conditions: Conditions;
  /** The versions of mpi4py and Python; null if they were skipped. */
  python: string | null;
  results: Result[];
}

/** Times closer than this are level, whatever their spread. */
const LEVEL = 0.03;

export function addFigures({ samples }: Result, figures: Figures): void {
  for (const language of LANGUAGES) {
    const figure = figures[language];
    const byPlacement = typeof figure === 'object' ? figure : { any: figure };
    for (const placement of PLACEMENTS) {
      const value = byPlacement[placement] ?? NaN;
      if (!Number.isFinite(value)) continue;
      samples[placement] ??= { c: [], node: [], python: [] };
      samples[placement][language].push(Number(value.toPrecision(4)));
    }
  }
}

/** node-mpi's figure over C's, or under `startup` less C's. NaN if either is missing. */
export function againstC({ section }: Row, { c, node }: Samples): number {
  return section === 'startup' ? median(node) - median(c) : median(node) / median(c);
}

/** Whether the samples meet the row's target; null if it has none, or a figure is missing. */
export function meetsTarget(row: Row, samples: Samples): boolean | null {
  const { target = NaN, limit, margin } = row;
  let room = target - againstC(row, samples);
  if (margin !== undefined) room = margin + median(samples.c) - median(samples.node);
  if (limit !== undefined) room = limit - median(samples.node);
  return Number.isNaN(room) ? null : room >= 0;
}

/** How node-mpi's figure stands against mpi4py's; null if either is missing. */
export function againstPython({ node, python }: Samples): 'better' | 'level' | 'worse' | null {
  const lead = median(python) - median(node);
  if (Number.isNaN(lead)) return null;
  const noise = Math.max(LEVEL * median(python), spread(node) + spread(python));
  if (Math.abs(lead) <= noise) return 'level';
  return lead > 0 ? 'better' : 'worse';
}

/** `earlier` with the rows of `later` put in place of their namesakes, and new ones added. */
export function mergeResults(earlier: Results, later: Results): Results {
  const [before, now] = [earlier, later].map(({ conditions }) => JSON.stringify(conditions));
  if (before !== now) {
    throw new Error(`Figures from ${now} can't stand beside those from ${before}.`);
  }
  const byKey = new Map(
    [...earlier.results, ...later.results].map((result) => [
      `${result.site}\n${result.name}`,
      result,
    ]),
  );
  return { ...later, python: later.python ?? earlier.python, results: [...byKey.values()] };
}
