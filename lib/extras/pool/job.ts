/** One call, or one rank's part of `each`: cuts its inputs into batches and passes the results on. */
import type { Linked } from '../../mpi/awaiting/list.js';
import { core } from './core.js';
import { AsyncInputs, lengthOf, SingleInput, SyncInputs, type Inputs } from './inputs.js';
import { BATCH_MS, unwrap, type Batch, type Parcel, type Report } from './protocol.js';
import { TaskError } from './task-error.js';
import type { MapOptions } from './types.js';

const LARGEST_BATCH = 1024;
/** Near the end of a known input, batches shrink so that each worker still has this many to come. */
const BATCHES_PER_WORKER = 4;

/** Consecutive inputs, the first of which has place `first`. */
export interface Slice {
  first: number;
  inputs: Parcel[];
}

/** Where a job's results go. */
export interface Sink {
  /** Whether the job is dropped, and not waited for, when the pool closes. */
  readonly lazy: boolean;
  /** If it passes the results on in order: the place of the first that has not come. */
  readonly awaited?: number;
  /** Whether the input at `next` must wait, given how many results make a `round` of batches. */
  isFull(round: number, next: number): boolean;
  accept(value: unknown, index: number, rank: number): void;
  finish(): void;
  fail(error: unknown): void;
}

/** What a job needs from the dispatcher. */
export interface Scheduler {
  readonly ranks: readonly number[];
  /** The job may have work to give. */
  wake(job: Job): void;
  forget(job: Job): void;
}

export class Job implements Linked<Job> {
  previous: Job | null = null;
  next: Job | null = null;
  private inputs!: Inputs;
  private total: number | null = null;
  private batchSize: number;
  private taken = 0;
  private done = 0;
  private ended = false;
  private reading = false;
  /** Inputs that were read ahead, or that a worker gave back unstarted, in order. */
  private waiting: Slice[] = [];
  /** The earliest failure of an ordered stream, which comes after the results before it. */
  private cutoff: TaskError | null = null;
  private stopListening: (() => void) | null = null;

  constructor(
    private readonly scheduler: Scheduler,
    readonly task: string,
    readonly sink: Sink,
    private readonly options: MapOptions,
    /** The only rank that may run it, if any. */
    readonly rank: number | null,
  ) {
    this.batchSize = options.chunkSize ?? 1;
  }

  private get divisible(): boolean {
    return this.options.chunkSize === undefined;
  }

  private get trimViews(): boolean {
    return this.options.trimViews ?? false;
  }

  batchOf({ inputs }: Slice): Batch {
    return { task: this.task, inputs, divisible: this.divisible, trimViews: this.trimViews };
  }

  readOne(input: Parcel): void {
    this.inputs = new SingleInput(input);
  }

  readAll(source: Iterable<unknown> | AsyncIterable<unknown>): void {
    if (Symbol.asyncIterator in Object(source)) {
      const iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
      this.inputs = new AsyncInputs(
        iterator,
        this.trimViews,
        this.resume.bind(this),
        this.fail.bind(this),
      );
    } else {
      this.inputs = new SyncInputs(
        (source as Iterable<unknown>)[Symbol.iterator](),
        this.trimViews,
      );
      this.total = lengthOf(source);
    }
  }

  start(): void {
    const { signal } = this.options;
    if (signal) this.stopListening = core.onAbort(signal, () => this.fail(signal.reason));
    this.resume();
  }

  resume(): void {
    // With nothing under way it reads at once: the end of the inputs needs no free worker.
    if (this.done === this.taken) {
      const slice = this.read();
      if (slice) this.waiting.push(slice);
    }
    if (!this.ended) this.scheduler.wake(this);
  }

  /** The next batch, or `null` if there is none for now. */
  take(): Slice | null {
    const [waiting] = this.waiting;
    const round = this.scheduler.ranks.length * this.batchSize;
    if (this.sink.isFull(round, waiting?.first ?? this.taken)) return null;
    if (!waiting) return this.read();
    const slice = { first: waiting.first, inputs: waiting.inputs.splice(0, this.nextBatchSize()) };
    waiting.first += slice.inputs.length;
    if (waiting.inputs.length === 0) this.waiting.shift();
    return slice;
  }

  /** Takes what a worker made of `slice`. */
  receive({ first, inputs }: Slice, report: Report, rank: number): void {
    if (this.ended) return;
    const { results, failure } = report;
    results.forEach((result, i) => this.sink.accept(unwrap(result), first + i, rank));
    this.done += results.length;
    const [next, cutShort] = [first + results.length, results.length < inputs.length];
    if (failure) {
      const error = new TaskError(this.task, rank, next, failure);
      if (next < (this.cutoff?.index ?? Infinity)) this.cutoff = error;
    } else if (cutShort) {
      this.waiting.push({ first: next, inputs: inputs.slice(results.length) });
      this.waiting.sort((a, b) => a.first - b.first);
    }
    const { cutoff } = this;
    if (cutoff) {
      if ((this.sink.awaited ?? Infinity) >= cutoff.index) throw cutoff;
      this.waiting = this.waiting.filter((slice) => slice.first < cutoff.index);
    } else if (this.divisible) {
      const fitting = Math.floor((results.length * BATCH_MS) / report.milliseconds);
      const limit = cutShort ? results.length : Math.min(2 * this.batchSize, LARGEST_BATCH);
      this.batchSize = Math.max(1, Math.min(fitting, limit));
    }
    this.options.onProgress?.(this.done, this.total);
    this.resume();
  }

  fail(error: unknown): void {
    if (this.ended) return;
    this.end();
    this.inputs.close();
    this.sink.fail(error);
  }

  private nextBatchSize(): number {
    if (!this.divisible || this.total === null) return this.batchSize;
    const share = (this.total - this.done) / (BATCHES_PER_WORKER * this.scheduler.ranks.length);
    return Math.max(1, Math.min(this.batchSize, Math.floor(share)));
  }

  /** The source is the user's code: it may throw, call the pool or abort this very job. */
  private read(): Slice | null {
    if (this.ended || this.reading || this.cutoff) return null;
    const slice: Slice = { first: this.taken, inputs: [] };
    this.reading = true;
    try {
      slice.inputs = this.inputs.take(this.nextBatchSize(), !this.divisible);
    } catch (error) {
      this.fail(error);
    }
    this.reading = false;
    if (this.ended) return null;
    this.taken += slice.inputs.length;
    if (this.inputs.exhausted) this.total = this.taken;
    if (this.inputs.exhausted && this.done === this.taken) {
      this.end();
      this.sink.finish();
    }
    return slice.inputs.length > 0 ? slice : null;
  }

  private end(): void {
    this.ended = true;
    this.stopListening?.();
    this.scheduler.forget(this);
  }
}
