/**
 * Finds the code blocks of the README and the docs. A block of code is one of two things:
 *
 * - An excerpt, under `<!-- from: path -->`. Its lines are in that file, and `// ...` skips some.
 * - A whole program, which is type-checked and run on 2 ranks, or under `<!-- run: 4 ranks -->` on
 *   that many. If the next block is under `<!-- output -->`, it is what the ranks print, in order.
 */
import { readdirSync, readFileSync } from 'node:fs';

export interface CodeBlock {
  /** The page and the line, as in `docs/tutorial.md:12`. */
  place: string;
  language: string;
  code: string;
  /** The comment above the block, or ''. */
  marker: string;
}

export interface Program extends CodeBlock {
  ranks: number;
  output: string | null;
  /** Where the test puts it, without the extension. Inside the package, to find 'node-mpi'. */
  stem: string;
}

export const ROOT = new URL('../../../', import.meta.url);

const FENCE = /^(?: *<!-- (.*) -->\n\n?)?( *)(`{3,})(.*)\n([^]*?)^\2\3$/gm;
const RUNNABLE = ['ts', 'js'];
const CODE = [...RUNNABLE, 'c', 'cpp', 'python'];
const PROSE_AND_DATA = 'sh text json yaml toml ini dockerfile cmake mermaid diff'.split(' ');

export const LANGUAGES = [...CODE, ...PROSE_AND_DATA];

export function readText(path: string): string {
  return readFileSync(new URL(path, ROOT), 'utf8');
}

export function parseBlocks(page: string, markdown: string): CodeBlock[] {
  return [...markdown.matchAll(FENCE)].map((match) => {
    const [, marker = '', indent, , language, code] = match;
    const line = markdown.slice(0, match.index).split('\n').length;
    const unindented = code.replaceAll(new RegExp(`^${indent}`, 'gm'), '');
    return { place: `${page}:${line}`, language, code: unindented, marker };
  });
}

/** The file that a block is an excerpt of, if it is one. */
export function originOf({ marker }: CodeBlock): string | undefined {
  return /^from: (\S+)$/.exec(marker)?.[1];
}

/** The first run of lines in `excerpt` that `source` does not have in its place, if any. */
export function findMismatch(excerpt: string, source: string): string | undefined {
  const lines = (text: string) => text.split('\n').flatMap((line) => line.trim() || []);
  const normalized = (text: string) => `\n${lines(text).join('\n')}\n`;
  let rest = normalized(source);
  for (const run of excerpt.split(/^ *(?:\/\/|#) \.\.\.$/m).filter((each) => each.trim())) {
    const start = rest.indexOf(normalized(run));
    if (start < 0) return run;
    rest = rest.slice(start + normalized(run).length - 1);
  }
  return undefined;
}

const docs = readdirSync(new URL('docs', ROOT), { recursive: true, encoding: 'utf8' });

export const pages = ['README.md', 'examples/README.md']
  .concat(docs.map((name) => `docs/${name}`))
  .filter((path) => path.endsWith('.md'));

export const blocks = pages.flatMap((page) => parseBlocks(page, readText(page)));

/** Code that is neither an excerpt nor something that the test can run. */
export const uncheckable = blocks.filter(
  (block) =>
    CODE.includes(block.language) && !RUNNABLE.includes(block.language) && !originOf(block),
);

export const programs: Program[] = blocks.flatMap((block, index) => {
  if (!RUNNABLE.includes(block.language) || originOf(block)) return [];
  const next = blocks.at(index + 1);
  return {
    ...block,
    ranks: Number(/^run: (\d+) ranks?$/.exec(block.marker)?.[1] ?? 2),
    output: next?.marker === 'output' ? next.code : null,
    stem: `build/docs/${block.place.replace(/\W/g, '-')}`,
  };
});

/** The JavaScript file that runs a program. */
export function moduleOf({ stem, code }: Program): URL {
  return new URL(`${stem}.${/\brequire\(/.test(code) ? 'cjs' : 'mjs'}`, ROOT);
}
