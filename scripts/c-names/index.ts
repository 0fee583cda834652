// Writes the table from C's names to ours.
import { writeFileSync } from 'node:fs';
import { collectCNames } from './collect.js';
import { PAGE_PATH, renderPage } from './page.js';

writeFileSync(PAGE_PATH, await renderPage(collectCNames()));
