import type { Figures, Row } from '../results.js';
import type { Site } from '../site.js';

/** Rows that are measured by the same jobs. */
export interface Suite<R extends Row = Row> {
  rows(site: Site): R[];
  /** Measures some of `rows` once. Gives their figures in the same order. */
  measure(rows: R[], site: Site, rounds: number): Promise<Figures[]>;
  /** How many times to measure, when `--launches` is `launches`. The default is that many. */
  repeats?(launches: number): number;
}
