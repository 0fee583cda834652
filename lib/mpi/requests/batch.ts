/** The array through which many requests go to the addon, and their statuses come back. */
import { native, onAttach } from '../../core/addon.js';
import { enter, failType } from '../../errors/errors.js';

declare module '../../core/addon.js' {
  interface Addon {
    shareBatch(numbers: Int32Array): void;
    /** Completes requests of the batch, and leaves a row for each in it. */
    complete(): void;
    /** Starts the batch's persistent requests. */
    start(): void;
  }
}

/** What follows the fields of a status in a row. Mirrors native/mpi/requests/requests.cc. */
export const enum Row {
  Request = 4,
  Error,
  Length,
}

export const enum Completion {
  WaitAll,
  WaitSome,
  TestSome,
}

const allocate = (rows: number): Int32Array => new Int32Array(rows * Row.Length);

let batch = allocate(256);

onAttach(() => native.shareBatch(batch));

/** The batch, with room for `requests`. */
export function batchFor(requests: number): Int32Array {
  if (requests * Row.Length > batch.length) {
    const larger = allocate(2 * requests);
    native.shareBatch(larger);
    batch = larger;
  }
  return batch;
}

/** Opens a call on a list of requests, and copies it, since reading it may run the caller's getters. */
export function copyOf(call: string, requests: unknown): unknown[] {
  enter(call);
  if (!Array.isArray(requests)) failType('requests', 'an array', requests);
  return [...(requests as unknown[])];
}
