/** What rank 0 and the workers say to each other, on the pool's own communicator. */
import { core } from './core.js';

export const MANAGER = 0;
export const BATCH_TAG = 1;
export const REPORT_TAG = 2;

/** How long a batch should take: long enough to hide a message, short enough to keep the balance. */
export const BATCH_MS = 20;
/** A batch whose size the pool chose ends once its inputs, or its results, fill this many bytes. */
export const BATCH_BYTES = 2 ** 20;

/**
 * An input or a result. Each object is encoded by itself as soon as it exists, so that batching
 * never shows: not to a task that changes its input, nor to one that returns the same array again.
 */
export type Parcel = ArrayBuffer | string | number | bigint | boolean | null | undefined;

export function wrap(value: unknown, name: string, trimViews = false): Parcel {
  if (typeof value === 'symbol' || Object(value) === value) {
    return core.pack(value, name, trimViews);
  }
  return value as Parcel;
}

export function unwrap(parcel: Parcel): unknown {
  return parcel instanceof ArrayBuffer ? core.unpack(parcel, parcel.byteLength) : parcel;
}

export function bytesIn(parcel: Parcel): number {
  if (parcel instanceof ArrayBuffer) return parcel.byteLength;
  return typeof parcel === 'string' ? parcel.length : 0;
}

/** Work for one worker. */
export interface Batch {
  task: string;
  inputs: Parcel[];
  /** Whether the worker may stop early when the inputs turn out to be slow. */
  divisible: boolean;
  trimViews: boolean;
}

export interface Report {
  /** The results of the batch's leading inputs. */
  results: Parcel[];
  /** What the input after those threw. */
  failure: Failure | null;
  milliseconds: number;
}

export interface Failure {
  summary: string;
  thrown: Parcel;
  /** An error's name and own properties, such as `code`, which cloning drops. */
  properties: [string, Parcel][];
}
