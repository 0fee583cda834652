/** One job of tests, from its start to its end or its first failure. */
import { setTimeout as sleep } from 'node:timers/promises';
import { dialectOf } from '../../jobs/dialects.js';
import type { Installation } from '../../jobs/installations.js';
import { runJob, type JobOptions, type Listener } from '../job.js';
import { byRank, describeCrash, describeFailures, describeWhereabouts } from './accounts.js';
import { JobDirectory } from './job-directory.js';
import { Output } from './output.js';
import { Presence } from './presence.js';
import { now, Progress } from './progress.js';
import type { Plan } from './protocol.js';

export interface CaseJob extends Omit<JobOptions, 'timeout'>, Listener {
  readonly mpi: Installation;
  readonly file: string;
  readonly ranks: number;
  /** Node and its arguments. */
  readonly node: readonly string[];
  /** Milliseconds for a case that sets no limit of its own. */
  readonly timeout: number;
  /** Lifts every limit, for a debugger. */
  readonly isUntimed?: boolean;
}

export interface Trouble {
  readonly detail: string;
  /** The end of what the job printed. */
  readonly output: string;
}

export const DEFAULT_CASE_TIMEOUT_MS = 30_000;
/** The least that a job gets to start, and to end after its last case. */
export const START_TIMEOUT_MS = 60_000;
const POLL_MS = 50;
/** How long a failed rank's output, or a hung rank's answer, may take to come. */
const ANSWER_MS = 1500;
/** A launcher may overlook the end of a rank, and leave the others waiting. */
const OVERLOOKED_MS = 5000;

/** Node and the arguments that every rank of a test has, then `execArgv`. */
export function nodeForTests(execArgv: readonly string[]): string[] {
  return [process.execPath, '--enable-source-maps', ...execArgv];
}

export class Launch {
  readonly progress = new Progress();
  private readonly directory: JobDirectory;
  private readonly presence: Presence;
  private readonly output: Output;
  private readonly allRanks: number[];
  private isOver = false;

  /** `onProgress` is called whenever the journal has been read. */
  constructor(
    private readonly job: CaseJob,
    plan: Plan,
    private readonly onProgress: (progress: Progress) => void,
  ) {
    this.allRanks = Array.from({ length: job.ranks }, (_, rank) => rank);
    this.directory = new JobDirectory(plan);
    this.presence = new Presence(this.directory.paths.socket);
    this.output = new Output(job);
  }

  /** Gives what went wrong in the last case that began, if anything. */
  async run(): Promise<Trouble | null> {
    const { mpi, ranks, node, env, cwd, launcherArgs, signal } = this.job;
    const killer = new AbortController();
    const kill = (): void => {
      this.output.isMuted = true;
      killer.abort();
    };
    signal?.addEventListener('abort', kill);
    const ended = runJob(mpi, [{ ranks, command: [...node, ...this.directory.program] }], {
      env: { ...dialectOf(mpi).promptEnding, ...env },
      cwd,
      launcherArgs,
      timeout: Infinity,
      signal: killer.signal,
      onOutput: (stream, chunk) => this.output.take(stream, chunk),
    }).finally(() => (this.isOver = true));
    try {
      const hang = await this.watch(ended).finally(kill);
      const { code } = await ended;
      signal?.throwIfAborted();
      this.read();
      const account = hang ?? this.judge(code);
      return account && { detail: this.withNotes(account), output: this.output.tail };
    } finally {
      signal?.removeEventListener('abort', kill);
      this.presence.close();
      this.directory.remove();
    }
  }

  private read(): void {
    for (const entry of this.directory.readJournal()) this.progress.take(entry);
    this.onProgress(this.progress);
  }

  private limit(): number {
    const { attempts, declared, finished } = this.progress;
    const name = finished.size === 0 ? attempts.at(-1)?.name : undefined;
    if (this.job.isUntimed) return Infinity;
    if (name === undefined) return Math.max(this.job.timeout, START_TIMEOUT_MS);
    return declared?.find((each) => each.name === name)?.timeout ?? this.job.timeout;
  }

  /** Returns when the job has ended or should be ended. For a hang it gives the account. */
  private async watch(ended: Promise<unknown>): Promise<string[] | null> {
    const { progress, presence, output } = this;
    let wake = (): void => undefined;
    const awaken = (): void => wake();
    ended.then(awaken, awaken);
    let firstEnd = Infinity;
    while (!this.isOver) {
      await new Promise<void>((resolve) => setTimeout((wake = resolve), POLL_MS));
      this.read();
      if (progress.failures.size > 0) {
        await this.pollUntil(() => output.isCompleteFor(progress.failures.size));
        break;
      }
      const gone = presence.firstToEnd;
      if (gone !== undefined && !progress.finished.has(gone)) {
        firstEnd = Math.min(firstEnd, now());
        if (now() - firstEnd > OVERLOOKED_MS) break;
      } else if (!this.isOver && now() - progress.since > this.limit()) {
        return this.describeHang();
      }
    }
    return null;
  }

  private async pollUntil(isDone: () => boolean): Promise<void> {
    const start = now();
    do {
      await sleep(POLL_MS);
      for (const entry of this.directory.readJournal()) this.progress.take(entry);
    } while (!isDone() && !this.isOver && now() - start < ANSWER_MS);
  }

  private async describeHang(): Promise<string[]> {
    const { progress, directory } = this;
    const heading = `timed out after ${this.limit()} ms`;
    if (progress.finished.size > 0) return [`${heading} as the job was ending`];
    // The case may yet end while the ranks are asked, but it has had its time.
    progress.freeze();
    if (progress.attempts.length === 0) {
      const stage = (rank: number): string =>
        progress.hasLoaded(rank) ? 'starting MPI' : 'still loading the file';
      return [heading, ...byRank(this.allRanks.map((rank) => [rank, stage(rank)]))];
    }
    const whereIs = (rank: number): string | null =>
      describeWhereabouts({
        hasReturned: progress.attempts.at(-1)?.returned.has(rank) ?? false,
        isAwaiting: progress.awaiting.has(rank),
        stack: directory.stackOf(rank),
      });
    await this.pollUntil(() => {
      const unknown = this.allRanks.filter((rank) => whereIs(rank) === null);
      for (const rank of unknown) this.presence.askWhere(rank);
      return unknown.length === 0;
    });
    const busy = 'busy outside MPI';
    return [heading, ...byRank(this.allRanks.map((rank) => [rank, whereIs(rank) ?? busy]))];
  }

  private judge(code: number): string[] | null {
    const { failures, finished } = this.progress;
    if (failures.size > 0) return describeFailures(failures);
    if (code === 0 && finished.size === this.job.ranks) return null;
    if (finished.size === 0)
      return [describeCrash(code, this.presence.firstToEnd, this.output.tail)];
    const heading = 'the job failed as it ended, after this case or because of an earlier one';
    return [heading, describeCrash(code, undefined, this.output.tail)];
  }

  private withNotes(account: readonly string[]): string {
    const notes = this.allRanks.flatMap((rank) => {
      const note = this.directory.noteOf(rank);
      return note === '' ? [] : [[rank, `noted: ${note}`] as const];
    });
    return [...account, ...byRank(notes)].join('\n');
  }
}
