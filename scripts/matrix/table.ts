// The table in docs/support.md. A run replaces the rows that it measured and keeps the others.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { root } from '../addons.js';

export type Row = [mpi: string, version: string, node: string, tests: string, result: string];

const PAGE = join(root, 'docs/support.md');
const HEADER = ['| MPI | Version | Node | Tests run | Result |', '|-|-|-|-|-|'];
const TABLE = /(?<=<!-- matrix -->\n)[^]*(?=<!-- end of matrix -->)/;

function keyOf([mpi, , node, tests]: Row): string {
  return [mpi, parseInt(node), tests].join(' ');
}

function parseRows(table: string): Row[] {
  return table
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .slice(HEADER.length)
    .map(
      (line) =>
        line
          .split('|')
          .slice(1, -1)
          .map((cell) => cell.trim()) as Row,
    );
}

export async function recordRow(row: Row): Promise<void> {
  const page = readFileSync(PAGE, 'utf8');
  const kept = parseRows(TABLE.exec(page)?.[0] ?? '').filter((old) => keyOf(old) !== keyOf(row));
  const rows = [...kept, row].sort((a, b) => keyOf(a).localeCompare(keyOf(b)));
  const lines = [...HEADER, ...rows.map((cells) => `| ${cells.join(' | ')} |`)];
  const updated = page.replace(TABLE, () => `\n${lines.join('\n')}\n\n`);
  writeFileSync(PAGE, await format(updated, { parser: 'markdown' }));
}
