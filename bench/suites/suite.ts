import type { Row, Samples } from '../results.js';
import type { Site } from '../site.js';

/** The figures that one launch gave a row. */
export type Figures = Partial<Record<keyof Samples, number>>;

/** Rows that are measured by the same jobs. */
export interface Suite<R extends Row = Row> {
  rows(site: Site): R[];
  /** Measures some of `rows` once. Gives their figures in the same order. */
  measure(rows: R[], site: Site, rounds: number): Promise<Figures[]>;
  /** How many times to measure, when `--launches` is `launches`. The default is that many. */
  repeats?(launches: number): number;
}
