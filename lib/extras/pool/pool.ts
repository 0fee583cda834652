/** The calls that rank 0 makes of the pool. */
import { inspect } from 'node:util';
import { closedError, type Dispatcher } from './dispatcher.js';
import { Job, type Sink } from './job.js';
import type { Completion, MapOptions, Tasks } from './types.js';

type Source = Iterable<unknown> | AsyncIterable<unknown>;

export function refuse(call: string, argument: string, expected: string, value: unknown): never {
  const actual = inspect(value, { depth: 0, maxArrayLength: 4, maxStringLength: 40 });
  throw new TypeError(`${call}: ${argument} must be ${expected}, but is ${actual}.`);
}

function checkOptions(call: string, options: MapOptions): void {
  if (Object(options) !== options) refuse(call, 'options', 'an object', options);
  const { chunkSize, onProgress, signal, ...rest } = options;
  const [unknown] = Object.keys(rest);
  if (unknown) refuse(call, 'an option', 'chunkSize, onProgress or signal', unknown);
  if (chunkSize !== undefined && !(Number.isSafeInteger(chunkSize) && chunkSize > 0)) {
    refuse(call, 'chunkSize', 'a positive integer', chunkSize);
  }
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    refuse(call, 'onProgress', 'a function', onProgress);
  }
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    refuse(call, 'signal', 'an AbortSignal', signal);
  }
  signal?.throwIfAborted();
}

/** Gathers results in the order of their inputs. */
class Collector implements Sink {
  readonly lazy = false;
  readonly backlog = 0;
  private readonly results: unknown[] = [];

  constructor(
    private readonly resolve: (results: unknown[]) => void,
    readonly fail: (error: unknown) => void,
  ) {}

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
class Mailbox implements Sink {
  readonly lazy = true;
  backlog = 0;
  private completions: Completion<unknown>[] = [];
  private outcome: { error: unknown } | 'finished' | null = null;
  private notify = (): void => {};

  accept(value: unknown, index: number, rank: number): void {
    this.backlog = this.completions.push({ value, index, rank });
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
    if (this.backlog === 0 && !this.outcome) await new Promise<void>((go) => (this.notify = go));
    const { completions, outcome } = this;
    if (this.backlog === 0 && outcome && outcome !== 'finished') throw outcome.error;
    this.completions = [];
    this.backlog = 0;
    return completions;
  }
}

/** `Pool`, without the types that it gives each task. */
export class TaskPool {
  readonly workers: number;
  readonly #dispatcher: Dispatcher;
  readonly #tasks: Tasks;

  constructor(dispatcher: Dispatcher, tasks: Tasks) {
    this.workers = dispatcher.workers;
    this.#dispatcher = dispatcher;
    this.#tasks = tasks;
  }

  run(task: string, input?: unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const sink = new Collector(([result]) => resolve(result), reject);
      const job = this.#job('pool.run', task, sink, {});
      job.readOne(input);
      this.#dispatcher.submit(job);
    });
  }

  map(task: string, inputs: Source, options: MapOptions = {}): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      this.#start('pool.map', task, inputs, new Collector(resolve, reject), options);
    });
  }

  async *stream(
    task: string,
    inputs: Source,
    options: MapOptions = {},
  ): AsyncGenerator<Completion<unknown>, void, undefined> {
    const mailbox = new Mailbox();
    const job = this.#start('pool.stream', task, inputs, mailbox, options);
    try {
      for (let ready = await mailbox.takeAll(); ready.length > 0; ready = await mailbox.takeAll()) {
        job.resume();
        for (const completion of ready) {
          options.signal?.throwIfAborted();
          yield completion;
        }
      }
    } finally {
      job.fail(closedError());
    }
  }

  #job(call: string, task: string, sink: Sink, options: MapOptions): Job {
    if (typeof task !== 'string' || !Object.hasOwn(this.#tasks, task)) {
      refuse(call, 'task', `one of ${Object.keys(this.#tasks).join(', ')}`, task);
    }
    return new Job(this.#dispatcher, task, sink, options);
  }

  #start(call: string, task: string, inputs: Source, sink: Sink, options: MapOptions): Job {
    const source = Object(inputs) as object;
    if (!(Symbol.iterator in source) && !(Symbol.asyncIterator in source)) {
      refuse(call, 'inputs', 'an iterable or an async iterable', inputs);
    }
    checkOptions(call, options);
    const job = this.#job(call, task, sink, { ...options });
    job.readAll(inputs);
    this.#dispatcher.submit(job);
    return job;
  }
}
