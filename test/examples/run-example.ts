/** Runs whole programs inside a case, so that one launch serves many of them. */
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format } from 'node:util';
import type { Intracomm } from 'node-mpi';
import { scratchPath } from '../support/ranks.js';

export const ROOT = new URL('../../', import.meta.url);

let runs = 0;

/** Runs a module as if it were the command. Every rank gets all lines, rank 0's first. */
export async function runAsMain(world: Intracomm, module: URL, args: string[]): Promise<string[]> {
  const { argv } = process;
  const { log } = console;
  const lines: string[] = [];
  process.argv = [process.execPath, fileURLToPath(module), ...args];
  console.log = (...values) => lines.push(...format(...values).split('\n'));
  // Files that the program writes land in the job's own directory.
  process.chdir(scratchPath('.'));
  try {
    // A new query makes Node evaluate the module again.
    await import(`${module.href}?run=${++runs}`);
  } finally {
    process.argv = argv;
    console.log = log;
  }
  return world.objects.allgather(lines).flat();
}

/** Runs a built example, given as in `'basics/ring --rounds 2'`. */
export function runExample(world: Intracomm, command: string): Promise<string[]> {
  const [name, ...args] = command.trim().split(/ +/);
  return runAsMain(world, new URL(`dist/examples/${name}.js`, ROOT), args);
}

/** Writes a file in the examples' working directory, and waits until all ranks can see it. */
export function writeInput(world: Intracomm, name: string, content: string | Uint8Array): void {
  if (world.rank === 0) writeFileSync(scratchPath(name), content);
  world.barrier();
}

export function numbersIn(text: string): number[] {
  return (text.match(/-?\d+(\.\d+)?(e[+-]?\d+)?/g) ?? []).map(Number);
}

/** What follows `start` on the one line that begins with it. */
export function after(lines: string[], start: string): string {
  const found = lines.filter((line) => line.startsWith(start));
  assert.equal(found.length, 1, `one line should start with '${start}':\n${lines.join('\n')}`);
  return found[0].slice(start.length).trim();
}

/** The numbers in the indented rows under the line `title`, less any row of headings. */
export function tableUnder(lines: string[], title: string): number[][] {
  assert(lines.includes(title), `no line '${title}' in:\n${lines.join('\n')}`);
  const below = lines.slice(lines.indexOf(title) + 1);
  const end = below.findIndex((line) => !line.startsWith(' '));
  const rows = below.slice(0, end < 0 ? undefined : end).map(numbersIn);
  return rows.filter((row) => row.length > 0);
}

export function assertClose(actual: number, expected: number, tolerance: number): void {
  const message = `${actual} is not within ${tolerance} of ${expected}`;
  assert(Math.abs(actual - expected) <= tolerance, message);
}
