import { ProgressBar } from '../examples/support/progress.js';
import { addFigures, type Result } from './results.js';
import type { Site } from './site.js';
import { SUITES } from './suites/index.js';

export interface Effort {
  launches: number;
  rounds: number;
}

/** Each suite on each MPI, with those of its rows whose names or sections match `only`. */
export function selectRows(sites: Site[], only: RegExp) {
  return SUITES.flatMap((suite) =>
    sites.map((site) => ({
      suite,
      site,
      rows: suite.rows(site).filter(({ name, section }) => only.test(name) || only.test(section)),
    })),
  ).filter(({ rows }) => rows.length > 0);
}

/** Measures in turns, so that a row's launches are spread over the whole run. */
export async function measure(
  selection: ReturnType<typeof selectRows>,
  { launches, rounds }: Effort,
): Promise<Result[]> {
  const batches = selection.map((batch) => ({
    ...batch,
    results: batch.rows.map(({ section, name, point, display, target, limit, margin }): Result => ({
      section,
      name,
      point,
      display,
      target,
      limit,
      margin,
      site: batch.site.name,
      samples: {},
    })),
  }));
  const turns = batches
    .flatMap((batch) => {
      const repeats = batch.suite.repeats?.(launches) ?? launches;
      return Array.from({ length: repeats }, (_, k) => ({ ...batch, due: (k + 1) / repeats }));
    })
    .sort((a, b) => a.due - b.due);

  const progress = new ProgressBar('measuring');
  for (const [done, { suite, site, rows, results }] of turns.entries()) {
    progress.update(done / turns.length, `${site.name}: ${rows[0].section}`);
    const figures = await suite.measure(rows, site, rounds);
    results.forEach((result, k) => addFigures(result, figures[k]));
  }
  progress.finish();
  return batches.flatMap(({ results }) => results);
}
