/** The page that lists C's names beside ours. */
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from '../addons.js';
import { LEFT_OUT } from './left-out.js';
import { STANDARD } from './standard.js';

export const PAGE_PATH = join(root, 'docs', 'reference', 'c-names.md');

const INTRODUCTION = `# From C's names to ours

<!-- Generated from the doc comments in lib/ by \`npm run docs:c-names\`. Edit those. -->

\`Comm#send\` is a method or property of a communicator, as in \`world.send(...)\`; \`Op.create\` is a
static method; a bare name is exported by \`'node-mpi'\`. The large-count functions (\`MPI_Send_c\`) have
no names of their own, since every count may pass 2^31.`;

type Row = [cName: string, ours: string[]];

const isConstant = ([cName]: Row): boolean => cName === cName.toUpperCase();

function table(headings: string[], rows: string[][]): string {
  const lines = [headings, headings.map(() => '-'), ...rows];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

const code = (names: readonly string[]): string => `\`${names.join('`, `')}\``;

function section(title: string, rows: Row[]): string {
  const cells = rows.map(([cName, ours]) => [code([cName]), code(ours)]);
  return `## ${title}\n\n${table(['C', 'node-mpi'], cells)}`;
}

export async function renderPage(names: Map<string, string[]>): Promise<string> {
  const rows = [...names];
  const bound = rows.filter(([cName]) => STANDARD.includes(cName));
  const others = rows.filter((row) => !bound.includes(row));
  const reasons = LEFT_OUT.flatMap(({ functions, reason }) =>
    functions.map((cName) => [code([cName]), reason]),
  );
  const page = [
    INTRODUCTION,
    `MPI 4.1 has ${STANDARD.length} functions outside the tools interface (\`MPI_T\`), not counting ` +
      `the large-count forms. node-mpi binds ${bound.length}; the others are [left out](#left-out), ` +
      'each for a reason. Whether one works on the library at hand is for `supports()` to tell.',
    section('Functions', bound),
    `## Left out\n\n${table(['C', 'why'], reasons)}`,
    section(
      'Types and extensions',
      others.filter((row) => !isConstant(row)),
    ),
    section('Constants', others.filter(isConstant)),
  ].join('\n\n');
  return format(page, { ...(await resolveConfig(PAGE_PATH)), filepath: PAGE_PATH });
}
