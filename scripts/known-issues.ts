// Writes the tables of docs/known-issues.md from the entries in lib/vendors/faults.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import type { Fault } from '../lib/vendors/fault.js';
import { FAULTS } from '../lib/vendors/faults/index.js';
import { VENDOR_NAMES, type Versions } from '../lib/vendors/versions.js';
import { root } from './addons.js';

export const PAGE_PATH = join(root, 'docs/known-issues.md');

function nameOf({ vendor, from, before }: Versions): string {
  const bounds = [from && `from ${from}`, before && `before ${before}`].filter(Boolean);
  return [VENDOR_NAMES[vendor], bounds.join(', ')].join(' ').trim();
}

function table(last: string, remedyOf: (fault: Fault) => string | false): string {
  const rows = Object.values<Fault>(FAULTS).flatMap((fault) => {
    const remedy = remedyOf(fault);
    return remedy ? [[fault.libraries.map(nameOf).join('; '), fault.problem, remedy]] : [];
  });
  rows.sort(([first], [second]) => first.localeCompare(second, 'en'));
  const head = [['Library', 'Issue', last], Array<string>(3).fill('---')];
  return [...head, ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

const TABLES: Record<string, string> = {
  advice: table('What to do', (fault) => 'advice' in fault && fault.advice),
  handling: table('In node-mpi', (fault) => 'handling' in fault && fault.handling),
};

/** The page, with the table under each `<!-- faults: kind -->` made anew. */
export async function renderPage(): Promise<string> {
  const page = readFileSync(PAGE_PATH, 'utf8').replace(
    /^(<!-- faults: (\w+) -->\n)\n*(?:\|.*\n)*/gm,
    (_, marker: string, kind: string) => `${marker}\n${TABLES[kind]}`,
  );
  return format(page, { ...(await resolveConfig(PAGE_PATH)), filepath: PAGE_PATH });
}

if (process.argv[1] === import.meta.filename) writeFileSync(PAGE_PATH, await renderPage());
