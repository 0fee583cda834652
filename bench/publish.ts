/**
 * `npm run bench:docs [-- FOLDER]`: merges a run's results into docs/performance/, and rewrites
 * the tables of docs/performance.md from them.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../scripts/addons.js';
import { runScript } from '../scripts/run-program.js';
import { readResults, RESULTS_FILE, writeResults } from './report/files.js';
import { fillPage } from './report/page.js';
import { mergeResults } from './results.js';

const PAGE = join(root, 'docs/performance.md');
const FOLDER = join(root, 'docs/performance');

await runScript('bench:docs', () => {
  const latest = readResults(process.argv[2] ?? join(root, 'build/bench'));
  const hasEarlier = existsSync(join(FOLDER, RESULTS_FILE));
  const results = hasEarlier ? mergeResults(readResults(FOLDER), latest) : latest;
  writeResults(FOLDER, results);
  writeFileSync(PAGE, fillPage(readFileSync(PAGE, 'utf8'), results));
  console.log(`Put ${latest.results.length} rows into ${PAGE}.`);
});
