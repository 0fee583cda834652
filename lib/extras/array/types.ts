/** The types in the signatures of `DistArray`. */

/** Any typed array, `Float16Array` included where Node has it. */
export interface TypedArray extends ArrayBufferView {
  readonly BYTES_PER_ELEMENT: number;
  readonly length: number;
  readonly [Symbol.toStringTag]: string;
  [index: number]: number | bigint;
  [Symbol.iterator](): IterableIterator<number | bigint>;
}

/** The class of a typed array, such as `Float64Array`. */
export interface TypedArrayClass<T extends TypedArray = TypedArray> {
  readonly prototype: T;
  new (length: number): T;
}

export interface DistArrayOptions<T extends TypedArray = TypedArray> {
  /** How many cells of the neighbours to keep on each side: a width, or one per axis. 0 by default. */
  readonly halo?: number | readonly number[];
  /** Whether an exchange also fills the halo's edges and corners, from the diagonal neighbours. */
  readonly corners?: boolean;
  /** Which axes wrap round. */
  readonly periods?: readonly boolean[];
  /** Into how many blocks to cut each axis. As in `dimsCreate`, 0 is free and 1 keeps it whole. */
  readonly dims?: readonly number[];
  /** Gives the memory for this rank's block and halo: an array of just this length. */
  readonly allocate?: (length: number) => T;
}

export interface SumOptions {
  /** Rounds only once, at the end, so that the bits are the same on any number of ranks. */
  readonly exact?: boolean;
}

export interface CopyOptions {
  /** Axis `k` of the copy is axis `axes[k]` of the source, as in NumPy's `transpose`. */
  readonly axes?: readonly number[];
}

/** A halo exchange under way. Await it or wait for it, as you would a `Request`. */
export interface HaloExchange extends PromiseLike<void> {
  /** Blocks until the halo is filled. */
  wait(): void;
  /** Whether the halo is filled. If so, no wait is needed. */
  test(): boolean;
}
