/** The calls that rank 0 makes of the pool. */
import { closedError, type Dispatcher } from './dispatcher.js';
import { Job, type Sink } from './job.js';
import { checkOptions, MAP_OPTIONS, refuse, RUN_OPTIONS, STREAM_OPTIONS } from './options.js';
import { wrap, type Parcel } from './protocol.js';
import { Collector, Mailbox, OrderedMailbox } from './sinks.js';
import type {
  Completion,
  MapOptions,
  PoolOptions,
  RunOptions,
  StreamOptions,
  Tasks,
} from './types.js';

type Source = Iterable<unknown> | AsyncIterable<unknown>;

/** `Pool`, without the types that it gives each task. */
export class TaskPool {
  readonly workers: number;
  readonly #dispatcher: Dispatcher;
  readonly #tasks: Tasks;
  readonly #defaults: PoolOptions;

  constructor(dispatcher: Dispatcher, tasks: Tasks, defaults: PoolOptions) {
    this.workers = dispatcher.ranks.length;
    this.#dispatcher = dispatcher;
    this.#tasks = tasks;
    this.#defaults = defaults;
  }

  run(task: string, input?: unknown, given?: RunOptions): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const options = this.#open('pool.run', task, given, RUN_OPTIONS);
      const sink = new Collector(([result]) => resolve(result), reject);
      this.#startOne(task, wrap(input, 'input', options.trimViews), sink, options, null);
    });
  }

  async each(task: string, input?: unknown, given?: RunOptions): Promise<unknown[]> {
    const options = this.#open('pool.each', task, given, RUN_OPTIONS);
    const parcel = wrap(input, 'input', options.trimViews);
    const runOn = (rank: number): Promise<unknown> =>
      new Promise((resolve, reject) => {
        const sink = new Collector(([result]) => resolve(result), reject);
        this.#startOne(task, parcel, sink, options, rank);
      });
    return Promise.all(this.#dispatcher.ranks.map(runOn));
  }

  map(task: string, inputs: Source, given?: MapOptions): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      const options = this.#open('pool.map', task, given, MAP_OPTIONS);
      this.#startAll('pool.map', task, inputs, new Collector(resolve, reject), options);
    });
  }

  async *stream(
    task: string,
    inputs: Source,
    given?: StreamOptions,
  ): AsyncGenerator<Completion<unknown>, void, undefined> {
    const options = this.#open('pool.stream', task, given, STREAM_OPTIONS);
    const mailbox = options.ordered ? new OrderedMailbox() : new Mailbox();
    const job = this.#startAll('pool.stream', task, inputs, mailbox, options);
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

  /** Checks what every call takes, and gives its options. */
  #open(
    call: string,
    task: string,
    given: StreamOptions | undefined,
    known: readonly (keyof StreamOptions)[],
  ): StreamOptions {
    if (typeof task !== 'string' || !Object.hasOwn(this.#tasks, task)) {
      refuse(call, 'task', `one of ${Object.keys(this.#tasks).join(', ')}`, task);
    }
    if (given === undefined) return this.#defaults;
    const options = { ...this.#defaults, ...checkOptions(call, given, known) };
    options.signal?.throwIfAborted();
    return options;
  }

  #startOne(
    task: string,
    input: Parcel,
    sink: Sink,
    options: RunOptions,
    rank: number | null,
  ): void {
    const job = new Job(this.#dispatcher, task, sink, options, rank);
    job.readOne(input);
    this.#dispatcher.submit(job);
  }

  #startAll(call: string, task: string, inputs: Source, sink: Sink, options: MapOptions): Job {
    const source = Object(inputs) as object;
    if (!(Symbol.iterator in source) && !(Symbol.asyncIterator in source)) {
      refuse(call, 'inputs', 'an iterable or an async iterable', inputs);
    }
    const job = new Job(this.#dispatcher, task, sink, options, null);
    job.readAll(inputs);
    this.#dispatcher.submit(job);
    return job;
  }
}
