/** The forms that a buffer may take. */
import type { Numbers } from '../arguments.js';
import type { Datatype } from '../types/datatype.js';
import type { RecordArray } from '../types/record-array.js';

/** Any typed array, a `Buffer` or a `RecordArray`; or bytes, as an `ArrayBuffer` or `DataView`. */
export type Memory = ArrayBufferView | ArrayBufferLike | RecordArray;

/** `count` items of `type`, from element `offset` of `data`. */
export interface BufferPart<Data extends Memory = Memory> {
  readonly data: Data;
  /** By default, that of the elements of `data`. */
  readonly type?: Datatype;
  /** By default, as many as fit. */
  readonly count?: number;
  readonly offset?: number;
  /**
   * With strides, in elements of `data`, these make it a view with a shape: the view's elements in
   * row-major order. `strides` is another spelling of `stride`.
   */
  readonly shape?: unknown;
  readonly stride?: unknown;
  readonly strides?: unknown;
}

export type SendBuffer = Memory | BufferPart;
export type RecvBuffer = Memory | BufferPart;

/** Counts or displacements, one for each rank. */
export type Counts = Numbers | BigInt64Array | BigUint64Array;

/** A block for each rank: `counts[i]` items, `displs[i]` items after element `offset` of `data`. */
export interface VBuffer<Data extends Memory = Memory, List extends Counts = Numbers> {
  readonly data: Data;
  readonly counts: List;
  /** By default, the running total of `counts`. */
  readonly displs?: List;
  readonly type?: Datatype;
  readonly offset?: number;
}

/** A block for each rank, each with its own type. `displs` are in bytes. */
export interface WBuffer<List extends Counts = Numbers> {
  readonly data: Memory;
  readonly counts: List;
  readonly displs: List;
  readonly types: readonly Datatype[];
  readonly offset?: number;
}

/** What a call takes as a v or a w form. */
export type AnyVBuffer = VBuffer<Memory, Counts>;
export type AnyWBuffer = WBuffer<Counts>;

/**
 * A view on shared memory. A call that allocates has an overload for these, and then one that gives
 * any other array's own type: unlike `Like<S>`, that also serves a type parameter.
 */
export type OnShared = ArrayBufferView & { readonly buffer: SharedArrayBuffer };

type Unshared<M> = M extends OnShared
  ? M extends { slice(): infer Copy }
    ? Copy
    : DataView<ArrayBuffer>
  : M;

/** The type of a result that is allocated to suit the buffer `B`. A view gets memory of its own. */
export type Like<B> = B extends Memory
  ? Unshared<B>
  : B extends { readonly data: infer Data }
    ? Unshared<Data>
    : never;

/** What the addon is given: always a typed array. */
export type View = ArrayBufferView;
