/**
 * The numbers of a hot call pass through arrays that both languages see. Mirrors native/core/frame.h.
 * No code of the user's may run between filling the frame and making the call.
 */
import { fail, type ErrorCode } from '../errors/errors.js';
import { native, onAttach } from './addon.js';

export const enum Slot {
  Comm,
  Form,
  Dest,
  SendTag,
  Source,
  RecvTag,
  Root,
  /** A send mode, or a way to complete requests. */
  Mode,
  Op,
  /** A message's handle, or how many requests are in the batch. */
  Item,
  Result,
  SecondResult,
  Status,
  Send = Status + 4,
  Recv = Send + 5,
  Length = Recv + 5,
}

/** A side has its type in `frame`, and the rest in `wide`. */
export const enum BufferField {
  Type,
  Count,
  /** The bytes of the array before the first item. */
  Offset,
  /** The array's length in bytes, and where it begins: see `LOOK_UP`. */
  Bytes,
  Address,
}

export const enum Form {
  Blocking,
  Nonblocking,
  Persistent,
}

/** Store `x | 0`: V8 takes any number that it doesn't know for an integer through a double. */
export const frame = new Int32Array(new ArrayBuffer(4 * Slot.Length));

/** The same slots, for the counts and offsets that may not fit in 32 bits. */
export const wide = new Float64Array(new ArrayBuffer(8 * Slot.Length));

declare module './addon.js' {
  interface Addon {
    connect(
      frame: Int32Array,
      onFault: (code: ErrorCode, detail: string) => never,
      wide: Float64Array,
    ): void;
    describeError(result: number): [code: ErrorCode, detail: string];
  }
}

onAttach(() => native.connect(frame, fail, wide));
