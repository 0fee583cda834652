/** Where the results of a call go. */
import type { Sink } from './job.js';
import type { Completion } from './types.js';

/** How many rounds of batches an ordered stream may run ahead of the result that it waits for. */
const ROUNDS_AHEAD = 8;

/** Gathers results in the order of their inputs. */
export class Collector implements Sink {
  readonly lazy = false;
  private readonly results: unknown[] = [];

  constructor(
    private readonly resolve: (results: unknown[]) => void,
    readonly fail: (error: unknown) => void,
  ) {}

  isFull(): boolean {
    return false;
  }

  accept(value: unknown, index: number): void {
    // Gaps are filled with a number, so that V8 can keep numeric results unboxed.
    while (this.results.length < index) this.results.push(0);
    this.results[index] = value;
  }

  finish(): void {
    this.resolve(this.results);
  }
}

/** Holds results until the caller takes them. */
export class Mailbox implements Sink {
  readonly lazy = true;
  private completions: Completion<unknown>[] = [];
  private outcome: { error: unknown } | 'finished' | null = null;
  private notify = (): void => {};

  isFull(round: number): boolean {
    return this.completions.length >= round;
  }

  accept(value: unknown, index: number, rank: number): void {
    this.completions.push({ value, index, rank });
    this.notify();
  }

  finish(): void {
    this.outcome = 'finished';
    this.notify();
  }

  fail(error: unknown): void {
    this.outcome = { error };
    this.notify();
  }

  /** All that has arrived, once something has; nothing at the end. */
  async takeAll(): Promise<Completion<unknown>[]> {
    if (this.completions.length === 0 && !this.outcome) {
      await new Promise<void>((go) => (this.notify = go));
    }
    const { completions, outcome } = this;
    if (completions.length === 0 && outcome && outcome !== 'finished') throw outcome.error;
    this.completions = [];
    return completions;
  }
}

/** Holds a result back until those of all earlier inputs have come. */
export class OrderedMailbox extends Mailbox {
  awaited = 0;
  private readonly early = new Map<number, Completion<unknown>>();
  private furthest = -1;

  /** Never for an input that a later result is waiting behind. */
  override isFull(round: number, next = Infinity): boolean {
    if (next < this.furthest) return false;
    return super.isFull(round) || this.early.size >= ROUNDS_AHEAD * round;
  }

  override accept(value: unknown, index: number, rank: number): void {
    this.furthest = Math.max(this.furthest, index);
    this.early.set(index, { value, index, rank });
    for (let due = this.early.get(this.awaited); due; due = this.early.get(this.awaited)) {
      this.early.delete(this.awaited++);
      super.accept(due.value, due.index, due.rank);
    }
  }
}
