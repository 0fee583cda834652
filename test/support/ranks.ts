/** The harness inside a rank: a `*.ranks.ts` program declares its cases with `test`. */
import { appendFileSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { abort, init } from 'node-mpi';
import type { Intracomm } from 'node-mpi';
import {
  JOB_DIRECTORY_VARIABLE,
  JOURNAL_FILE,
  NOTE_FILE,
  PLAN_FILE,
  SCRATCH_DIRECTORY,
} from './protocol.js';
import type { CaseOptions, JournalEntry } from './protocol.js';

type Body = (world: Intracomm) => unknown;

const cases = new Map<string, { options: CaseOptions; body: Body }>();
const jobDirectory = process.env[JOB_DIRECTORY_VARIABLE];

/** Declares a case. Every rank runs `body`, which may be async; it fails if any rank throws. */
export function test(name: string, body: Body): void;
export function test(name: string, options: CaseOptions, body: Body): void;
export function test(name: string, ...rest: [Body] | [CaseOptions, Body]): void {
  if (cases.has(name)) throw new Error(`Two cases are named '${name}'.`);
  const [options, body] = rest.length === 1 ? [{}, rest[0]] : rest;
  cases.set(name, { options, body });
}

class Skip extends Error {}

/** Ends the running case as skipped. Every rank must call it. */
export function skip(reason: string): never {
  throw new Skip(reason);
}

let noteFile: number | undefined;

/** Leaves `text` for the report of a crash or hang, in place of the note before. */
export function note(text: string): void {
  if (jobDirectory === undefined) return;
  noteFile ??= openSync(join(jobDirectory, NOTE_FILE), 'w');
  writeSync(noteFile, `${text}\n`, 0);
}

/** A path that is the same on all ranks, in a directory that is removed after the job. */
export function scratchPath(name: string): string {
  if (jobDirectory === undefined) throw new Error('scratchPath works only inside a case.');
  return join(jobDirectory, SCRATCH_DIRECTORY, name);
}

async function runCase(world: Intracomm, name: string, body: Body, journal: string): Promise<void> {
  const record = (event: JournalEntry['event'], detail = ''): void => {
    const entry: JournalEntry = { name, rank: world.rank, event, detail };
    appendFileSync(journal, `${JSON.stringify(entry)}\n`);
  };
  record('started');
  note('');
  try {
    try {
      await body(world);
    } catch (error) {
      if (!(error instanceof Skip)) throw error;
      record('skipped', error.message);
    }
    record('returned');
    world.barrier();
    const stray = world.iprobe();
    if (stray !== null) {
      throw new Error(`A message from rank ${stray.source}, tag ${stray.tag}, was never received.`);
    }
    world.barrier();
    record('passed');
  } catch (error) {
    // The other ranks may be waiting for this one. The runner starts the remaining cases anew.
    record('failed', inspect(error, { depth: 4 }));
    abort(1);
  }
}

/** Runs the cases that the runner asked for. The bundle calls it once they are all declared. */
export async function main(): Promise<void> {
  if (jobDirectory === undefined) {
    console.log(JSON.stringify([...cases].map(([name, { options }]) => ({ name, ...options }))));
    return;
  }
  const plan = JSON.parse(readFileSync(join(jobDirectory, PLAN_FILE), 'utf8')) as string[];
  const world = init();
  for (const [name, { body }] of cases) {
    if (plan.includes(name)) await runCase(world, name, body, join(jobDirectory, JOURNAL_FILE));
  }
}
