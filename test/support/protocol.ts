/** What a rank program and the test runner tell each other. */
import type { Versions } from '../../lib/vendors/versions.js';

export interface CaseOptions {
  /** Run only at these of the suite's rank counts. */
  readonly ranks?: number | readonly number[];
  readonly minRanks?: number;
  readonly maxRanks?: number;
  /** Libraries on which the case can't pass, each with the reason. */
  readonly skip?: readonly (Versions & { readonly because: string })[];
  /** The case breaks MPI's rules on purpose, so checked mode would stop it: left out there. */
  readonly erroneous?: boolean;
  /** Milliseconds after which the case counts as hung. */
  readonly timeout?: number;
}

export interface DeclaredCase extends CaseOptions {
  readonly name: string;
}

/** One line of a rank's journal. */
export interface JournalEntry {
  readonly name: string;
  readonly rank: number;
  /** `returned` is the end of this rank's own part, `passed` the end of the whole case. */
  readonly event: 'started' | 'returned' | 'passed' | 'skipped' | 'failed';
  readonly detail?: string;
}

/** Names the job's directory. Without it, a rank program lists its cases and runs none. */
export const JOB_DIRECTORY_VARIABLE = 'TEST_JOB_DIRECTORY';
/** In the job's directory: the names of the cases to run, as JSON. */
export const PLAN_FILE = 'plan.json';
/** In the job's directory: a `JournalEntry` a line, appended by all ranks. */
export const JOURNAL_FILE = 'journal.jsonl';
/** In the job's directory: its first line is the latest note of any rank. */
export const NOTE_FILE = 'note.txt';
/** In the job's directory: a directory for the cases' own files. */
export const SCRATCH_DIRECTORY = 'scratch';
