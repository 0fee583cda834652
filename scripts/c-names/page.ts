/** The page that lists C's names beside ours. */
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from '../addons.js';

export const PAGE_PATH = join(root, 'docs', 'reference', 'c-names.md');

const INTRODUCTION = `# From C's names to ours

<!-- Generated from the doc comments in lib/ by \`npm run docs:c-names\`. Edit those. -->

\`Comm#send\` is a method or property of a communicator, as in \`world.send(...)\`; \`Op.create\` is a
static method; a bare name is exported by \`'node-mpi'\`. The large-count functions (\`MPI_Send_c\`) have
no names of their own, since every count may pass 2^31.`;

type Row = [cName: string, ours: string[]];

const isConstant = ([cName]: Row): boolean => cName === cName.toUpperCase();

function section(title: string, rows: Row[]): string {
  const lines = rows.map(([cName, ours]) => `| \`${cName}\` | \`${ours.join('`, `')}\` |`);
  return [`## ${title}`, '', '| C | node-mpi |', '|-|-|', ...lines].join('\n');
}

export async function renderPage(names: Map<string, string[]>): Promise<string> {
  const rows = [...names];
  const page = [
    INTRODUCTION,
    section(
      'Functions and types',
      rows.filter((row) => !isConstant(row)),
    ),
    section('Constants', rows.filter(isConstant)),
  ].join('\n\n');
  return format(page, { ...(await resolveConfig(PAGE_PATH)), filepath: PAGE_PATH });
}
