/** Runs the cases of a rank program, many to a launch, and says how each one ended. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Installation } from '../../lib/jobs/installations.js';
import type { JobOptions, JobResult } from '../../lib/testing/job.js';
import { runCommands } from './jobs.js';
import {
  JOB_DIRECTORY_VARIABLE,
  JOURNAL_FILE,
  NOTE_FILE,
  PLAN_FILE,
  SCRATCH_DIRECTORY,
} from './protocol.js';
import type { DeclaredCase, JournalEntry } from './protocol.js';

export interface Outcome {
  readonly state: 'passed' | 'skipped' | 'failed';
  readonly detail: string;
}

export interface CaseJob extends Pick<JobOptions, 'env' | 'launcherArgs'> {
  readonly mpi: Installation;
  /** The result of `bundleCases`. */
  readonly program: string;
  readonly ranks: number;
  readonly execArgv?: readonly string[];
  /** The command that runs JavaScript in the ranks, if not this Node. */
  readonly runtime?: readonly string[];
}

const DEFAULT_CASE_TIMEOUT_MS = Number(process.env['TEST_TIMEOUT'] ?? 90_000);
const WATCH_INTERVAL_MS = 200;
const OUTPUT_TAIL = 6000;

/** The cases that a bundled program declares. It runs without MPI to say so. */
export function listCases(program: string): DeclaredCase[] {
  const listing = execFileSync(process.execPath, ['--enable-source-maps', program], {
    encoding: 'utf8',
  });
  return JSON.parse(listing) as DeclaredCase[];
}

function readJournal(directory: string): JournalEntry[] {
  const lines = readFileSync(join(directory, JOURNAL_FILE), 'utf8').split('\n');
  return lines.slice(0, -1).map((line) => JSON.parse(line) as JournalEntry);
}

/** Signals once a case has outlasted its time. Start-up has the default time to itself. */
function watchForHang(directory: string, cases: readonly DeclaredCase[]) {
  const hang = new AbortController();
  let running: string | undefined;
  let since = performance.now();
  const timer = setInterval(() => {
    const latest = readJournal(directory).findLast(({ event }) => event === 'started')?.name;
    if (latest !== running) [running, since] = [latest, performance.now()];
    const limit = cases.find(({ name }) => name === running)?.timeout ?? DEFAULT_CASE_TIMEOUT_MS;
    if (performance.now() - since > limit) hang.abort();
  }, WATCH_INTERVAL_MS);
  return { signal: hang.signal, timer };
}

interface Launch {
  readonly journal: readonly JournalEntry[];
  readonly note: string;
  readonly result: JobResult;
  readonly hung: boolean;
}

async function launch(job: CaseJob, cases: readonly DeclaredCase[]): Promise<Launch> {
  const { mpi, program, ranks, execArgv = [], env, launcherArgs = [] } = job;
  const directory = mkdtempSync(join(tmpdir(), 'node-mpi-test-'));
  mkdirSync(join(directory, SCRATCH_DIRECTORY));
  writeFileSync(join(directory, PLAN_FILE), JSON.stringify(cases.map(({ name }) => name)));
  for (const file of [JOURNAL_FILE, NOTE_FILE]) writeFileSync(join(directory, file), '');
  const { signal, timer } = watchForHang(directory, cases);
  try {
    const { runtime = [process.execPath, '--enable-source-maps'] } = job;
    const command = [...runtime, ...execArgv, program];
    const result = await runCommands(mpi, [{ ranks, command }], {
      env: { ...env, [JOB_DIRECTORY_VARIABLE]: directory },
      timeout: Infinity,
      launcherArgs,
      signal,
    });
    if (process.env['TEST_OUTPUT']) process.stderr.write(result.stdout + result.stderr);
    const [note] = readFileSync(join(directory, NOTE_FILE), 'utf8').split('\n');
    return { journal: readJournal(directory), note, result, hung: signal.aborted };
  } finally {
    clearInterval(timer);
    rmSync(directory, { recursive: true, force: true });
  }
}

function failure({ result, note, hung }: Launch, when: string): Outcome {
  const ending = hung ? 'hung' : `ended with code ${result.code}`;
  const output = result.stdout.slice(-OUTPUT_TAIL) + result.stderr.slice(-OUTPUT_TAIL);
  return { state: 'failed', detail: `The job ${ending} ${when}. ${note}\n${output}` };
}

/** How a case ended, or `null` if the job never came to it. */
function judge(name: string, ranks: number, launched: Launch): Outcome | null {
  const entries = (wanted: JournalEntry['event']): JournalEntry[] =>
    launched.journal.filter((entry) => entry.name === name && entry.event === wanted);
  if (entries('started').length === 0) return null;
  if (entries('failed').length > 0) {
    const reports = entries('failed').map(({ rank, detail = '' }) => `rank ${rank}: ${detail}`);
    return { state: 'failed', detail: reports.slice(0, 3).join('\n') };
  }
  // A rank passes only after a barrier that each rank enters once its own checks are done.
  if (entries('passed').length > 0 && entries('returned').length === ranks) {
    const [skipped] = entries('skipped');
    return { state: skipped ? 'skipped' : 'passed', detail: skipped?.detail ?? '' };
  }
  const returned = new Set(entries('returned').map(({ rank }) => rank));
  const inside = Array.from({ length: ranks }, (_, rank) => rank).filter((r) => !returned.has(r));
  return failure(launched, `in this case. Ranks that had not returned: [${inside.join(', ')}]`);
}

/** Runs `cases` in order. After a case that ends the job, the rest run in a new one. */
export async function runCases(
  job: CaseJob,
  cases: readonly DeclaredCase[],
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  let remaining = cases;
  while (remaining.length > 0) {
    const launched = await launch(job, remaining);
    const judged = remaining.flatMap(({ name }) => {
      const outcome = judge(name, job.ranks, launched);
      return outcome ? [{ name, outcome }] : [];
    });
    for (const { name, outcome } of judged) outcomes.set(name, outcome);
    const last = judged.at(-1);
    if (last === undefined) {
      for (const { name } of remaining) outcomes.set(name, failure(launched, 'before any case'));
    } else if (launched.result.code !== 0 && last.outcome.state !== 'failed') {
      outcomes.set(last.name, failure(launched, 'after this case, the last that it ran'));
    }
    remaining = remaining.filter(({ name }) => !outcomes.has(name));
  }
  return outcomes;
}
