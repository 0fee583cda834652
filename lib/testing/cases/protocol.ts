/** What the ranks that run a test file and the process that started them tell each other. */
import { basename, join } from 'node:path';

/** A case, less its body. */
export interface DeclaredCase {
  readonly name: string;
  /** The file, line and column of its `test()`. Only rank 0 and a listing tell it. */
  readonly place?: string;
  readonly ranks?: readonly number[];
  readonly minRanks?: number;
  readonly maxRanks?: number;
  readonly timeout?: number;
}

/** Which of a file's cases are wanted. */
export interface Selection {
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  /** The source of a regular expression that a name has to match. */
  readonly pattern?: string;
}

export interface Plan extends Selection {
  readonly file: string;
  /** The cases are only declared, and MPI is not started. */
  readonly isListing?: boolean;
}

export function isSelected({ name }: DeclaredCase, { only, except, pattern }: Selection): boolean {
  if (only?.includes(name) === false || except?.includes(name)) return false;
  return pattern === undefined || new RegExp(pattern).test(name);
}

export function runsAt({ ranks, minRanks, maxRanks }: DeclaredCase, size: number): boolean {
  return size >= (minRanks ?? 1) && size <= (maxRanks ?? size) && (ranks?.includes(size) ?? true);
}

export type JournalEvent =
  | { readonly event: 'declared'; readonly cases: readonly DeclaredCase[] }
  /** No rank starts a case, or finishes, before the case before has passed on all ranks. */
  | { readonly event: 'started'; readonly name: string }
  | { readonly event: 'finished' }
  /** The end of this rank's own part of the case. */
  | { readonly event: 'returned' }
  /** The answer to a question over the rank's socket: its event loop is turning. */
  | { readonly event: 'awaiting' }
  | { readonly event: 'skipped' | 'failed'; readonly detail: string };

export type JournalEntry = JournalEvent & { readonly rank: number; readonly time: number };

/** Where things are for the job whose directory this is. */
export function jobPaths(directory: string) {
  return {
    plan: join(directory, 'plan.json'),
    /** An entry on each line. A file keeps what a rank wrote just before it died. */
    journal: join(directory, 'journal.jsonl'),
    scratch: join(directory, 'scratch'),
    /** The first line is the rank's latest note, as JSON. */
    note: (rank: number) => join(directory, `note-${rank}`),
    stack: (rank: number) => join(directory, `stack-${rank}`),
    /** Abstract, since a socket's path is limited to about 100 bytes. */
    socket: `\0${basename(directory)}`,
  };
}

export type JobPaths = ReturnType<typeof jobPaths>;

/** With this set at `init()`, the signal makes a rank that is inside MPI write its stack there. */
export const STACK_VARIABLE = 'NODE_MPI_TEST_STACK';
export const STACK_SIGNAL = 40;

/** A failed rank ends both its outputs with this byte, so that the job isn't killed before they arrive. */
export const END_OF_OUTPUT = 0x1d;
