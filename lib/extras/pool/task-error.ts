/** Carries what a task threw from its worker to the caller. */
import { inspect, types } from 'node:util';
import { unwrap, wrap, type Failure, type Parcel } from './protocol.js';

/** A task threw, or returned a value that cannot be cloned. `cause` is a copy of what it threw. */
export class TaskError extends Error {
  /** The name of the task. */
  readonly task: string;
  /** The rank that ran it, in the communicator given to `runPool`. */
  readonly rank: number;
  /** The input's place among those of `map` or `stream`; 0 for `run` and `each`. */
  readonly index: number;

  /** @internal */
  constructor(task: string, rank: number, index: number, failure: Failure) {
    const cause = unwrapOrExplain(failure.thrown);
    super(`Task '${task}' failed on rank ${rank}: ${failure.summary}`, { cause });
    this.task = task;
    this.rank = rank;
    this.index = index;
    if (!types.isNativeError(cause)) return;
    for (const [key, parcel] of failure.properties) {
      const data = { value: unwrapOrExplain(parcel), writable: true, configurable: true };
      Object.defineProperty(cause, key, { ...data, enumerable: key !== 'name' });
    }
    // The frames that matter are the worker's: the local ones only show the pool reading a report.
    const frames = /\n +at [^]*/.exec(cause.stack ?? '');
    if (frames) this.stack = `${this.name}: ${this.message}${frames[0]}`;
  }

  override get name(): string {
    return 'TaskError';
  }
}

/** An instance that this rank cannot make must not hide the failure. */
function unwrapOrExplain(parcel: Parcel): unknown {
  try {
    return unwrap(parcel);
  } catch (error) {
    return (error as Error).message;
  }
}

/** What cannot be cloned is described, so that reporting a failure never fails. */
function wrapOrDescribe(value: unknown): Parcel {
  try {
    return wrap(value, 'value');
  } catch {
    if (!types.isNativeError(value)) return inspect(value);
    return wrap(Object.assign(new Error(value.message), { stack: value.stack }), 'value');
  }
}

export function toFailure(thrown: unknown): Failure {
  const parcel = wrapOrDescribe(thrown);
  if (!(thrown instanceof Error) && !types.isNativeError(thrown)) {
    return { summary: inspect(thrown), thrown: parcel, properties: [] };
  }
  const properties = Object.entries({ ...thrown, name: thrown.name });
  return {
    summary: `${thrown.name}: ${thrown.message}`,
    thrown: parcel,
    properties: properties.map(([key, value]) => [key, wrapOrDescribe(value)]),
  };
}
