/** The pool's public types. */

/** Functions by name. Each takes at most one input, and may be async. */
export type Tasks = Readonly<Record<string, (input: never) => unknown>>;

/** The type of a task's input. */
export type TaskInput<F extends Tasks[string]> =
  Parameters<F> extends [] ? unknown : Parameters<F>[0];

/** The type of a task's result. */
export type TaskResult<F extends Tasks[string]> = Awaited<ReturnType<F>>;

export interface PoolOptions {
  /**
   * Sends only the bytes that each typed array or `DataView` covers, and not its whole buffer, in
   * inputs and in results. That of `runPool` is the default for each call.
   */
  trimViews?: boolean;
}

export interface RunOptions extends PoolOptions {
  /** Ends the call with the signal's reason. Inputs that a worker already has still run. */
  signal?: AbortSignal;
}

export interface MapOptions extends RunOptions {
  /** The most inputs that go to a worker at a time. By default it follows the tasks' speed. */
  chunkSize?: number;
  /** Called as results arrive. `total` is `null` while the number of inputs is unknown. */
  onProgress?: (done: number, total: number | null) => void;
}

export interface StreamOptions extends MapOptions {
  /** Yields the results in the order of the inputs. */
  ordered?: boolean;
}

/** One result of `Pool.stream`. */
export interface Completion<Result> {
  value: Result;
  /** The place of its input. */
  index: number;
  /** The rank that ran the task. */
  rank: number;
}

/** Rank 0's hold on the workers. Inputs and results are copied as by `structuredClone`. */
export interface Pool<T extends Tasks> {
  /** The number of ranks that run tasks. */
  readonly workers: number;

  /** Runs one task on the next free worker. */
  run<Name extends keyof T & string>(
    task: Name,
    ...input: Parameters<T[Name]>
  ): Promise<TaskResult<T[Name]>>;
  run<Name extends keyof T & string>(
    task: Name,
    input: TaskInput<T[Name]>,
    options: RunOptions | undefined,
  ): Promise<TaskResult<T[Name]>>;

  /** Runs a task once on every worker, as soon as that is free. The results are in rank order. */
  each<Name extends keyof T & string>(
    task: Name,
    ...input: Parameters<T[Name]>
  ): Promise<TaskResult<T[Name]>[]>;
  each<Name extends keyof T & string>(
    task: Name,
    input: TaskInput<T[Name]>,
    options: RunOptions | undefined,
  ): Promise<TaskResult<T[Name]>[]>;

  /** Runs a task on each input. The results are in the order of the inputs. */
  map<Name extends keyof T & string>(
    task: Name,
    inputs: Iterable<TaskInput<T[Name]>> | AsyncIterable<TaskInput<T[Name]>>,
    options?: MapOptions,
  ): Promise<TaskResult<T[Name]>[]>;

  /** As `map`, but yields the results as they finish, and reads inputs only as they are taken. */
  stream<Name extends keyof T & string>(
    task: Name,
    inputs: Iterable<TaskInput<T[Name]>> | AsyncIterable<TaskInput<T[Name]>>,
    options?: StreamOptions,
  ): AsyncGenerator<Completion<TaskResult<T[Name]>>, void, undefined>;
}
