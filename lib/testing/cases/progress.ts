/** How far a job of tests has come, by its journal. */
import type { DeclaredCase, JournalEntry } from './protocol.js';

/** A case that has begun. */
export interface Attempt {
  readonly name: string;
  readonly start: number;
  /** When a rank first went on to the next. */
  end?: number;
  readonly returned: Set<number>;
  skippedBecause?: string;
}

/** The clock of the journal, in milliseconds. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6;

export class Progress {
  readonly attempts: Attempt[] = [];
  /** By rank. They belong to the last attempt, or else to the loading of the file. */
  readonly failures = new Map<number, string>();
  readonly finished = new Set<number>();
  readonly awaiting = new Set<number>();
  /** When the job last moved on, by this process's clock. */
  since = now();
  private isFrozen = false;
  private readonly declarations = new Map<number, readonly DeclaredCase[]>();

  get declared(): readonly DeclaredCase[] | undefined {
    return this.declarations.get(0);
  }

  hasLoaded(rank: number): boolean {
    return this.declarations.has(rank);
  }

  /** From now on only the ranks' whereabouts are taken. */
  freeze(): void {
    this.isFrozen = true;
  }

  take(entry: JournalEntry): void {
    if (this.isFrozen && entry.event !== 'awaiting' && entry.event !== 'returned') return;
    const current = this.attempts.at(-1);
    switch (entry.event) {
      case 'declared':
        return this.declare(entry.rank, entry.cases);
      case 'started':
        if (entry.name === current?.name || this.failures.size > 0) return;
        this.moveOn(entry.time);
        this.attempts.push({ name: entry.name, start: entry.time, returned: new Set() });
        return;
      case 'finished':
        if (this.finished.size === 0) this.moveOn(entry.time);
        this.finished.add(entry.rank);
        return;
      case 'returned':
        current?.returned.add(entry.rank);
        return;
      case 'skipped':
        if (current) current.skippedBecause ??= entry.detail;
        return;
      case 'awaiting':
        this.awaiting.add(entry.rank);
        return;
      case 'failed':
        this.failures.set(entry.rank, entry.detail);
    }
  }

  private moveOn(time: number): void {
    const current = this.attempts.at(-1);
    if (current) current.end = time;
    this.since = now();
  }

  private declare(rank: number, cases: readonly DeclaredCase[]): void {
    const outline = (some: readonly DeclaredCase[]): string =>
      JSON.stringify(some.map((each) => [each.name, each.ranks, each.minRanks, each.maxRanks]));
    const [first] = this.declarations;
    if (first !== undefined && outline(first[1]) !== outline(cases)) {
      this.failures.set(rank, `declares other cases than rank ${first[0]}. All must be alike.`);
    }
    this.declarations.set(rank, cases);
  }
}
