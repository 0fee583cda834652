/** Merges a run's results into docs/performance/, and rewrites the tables of docs/performance.md. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from '../../scripts/addons.js';
import { mergeResults, type Results } from '../results.js';
import { readResults, RESULTS_FILE, writeResults } from './files.js';
import { fillPage } from './page.js';

const PAGE = join(root, 'docs/performance.md');
const FOLDER = join(root, 'docs/performance');

export async function publish(latest: Results): Promise<void> {
  const hasEarlier = existsSync(join(FOLDER, RESULTS_FILE));
  const results = hasEarlier ? mergeResults(readResults(FOLDER), latest) : latest;
  writeResults(FOLDER, results);
  const page = fillPage(readFileSync(PAGE, 'utf8'), results);
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  console.log(`Put ${latest.results.length} rows into ${PAGE}.`);
}
