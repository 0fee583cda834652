/** `npm run bench:docs [-- FOLDER]`: what `--publish` does, for a run that is over. */
import { join } from 'node:path';
import { root } from '../scripts/addons.js';
import { runScript } from '../scripts/run-program.js';
import { readResults } from './report/files.js';
import { publish } from './report/publish.js';

await runScript('bench:docs', () =>
  publish(readResults(process.argv[2] ?? join(root, 'build/bench'))),
);
