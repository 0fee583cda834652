/**
 * The numbers of a hot call pass through an array that both languages see. Mirrors native/frame.h.
 * No code of the user's may run between filling the frame and making the call.
 */
import { native, onAttach } from './addon.js';
import { fail, type ErrorCode } from './errors.js';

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

export const enum BufferField {
  Type,
  Count,
  /** In bytes. */
  Offset,
  /** Left by the addon for the next call on the same array; zero makes it look again. */
  Address,
  ByteLength,
}

export const enum StatusField {
  Source,
  Tag,
  Bytes,
  Cancelled,
}

export const enum Form {
  Blocking,
  Nonblocking,
  Persistent,
}

export const frame = new Float64Array(new ArrayBuffer(8 * Slot.Length));

declare module './addon.js' {
  interface Addon {
    connect(frame: Float64Array, onFault: (code: ErrorCode, detail: string) => never): void;
    describeError(result: number): [code: ErrorCode, detail: string];
  }
}

onAttach(() => native.connect(frame, fail));
