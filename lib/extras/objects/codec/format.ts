/**
 * The bytes of an object message:
 *
 *     magic (4 bytes) | length of the head (4) | the value, as tagged items | attachments
 *
 * All but the attachments is the head. An attachment is the contents of a large `ArrayBuffer`, kept
 * out of the head so that it is copied only once, straight into the message.
 *
 * V8's serializer is not used: it takes several times a whole MPI hop to set up, its buffers stop
 * at 4 GiB, and what a newer Node writes an older one refuses.
 */

/** 0xFF, 'J', 'S' and the format's version. No UTF-8 text starts this way. */
export const MAGIC = 0x01534aff;
export const HEADER_BYTES = 8;
export const MAX_HEAD_BYTES = 2 ** 32 - 1;
/** An `ArrayBuffer` of at least this many bytes is an attachment. */
export const ATTACHMENT_BYTES = 4096;
/** Stops getters that make new levels without end. The codec itself does not recurse. */
export const MAX_DEPTH = 2500;

export const enum Tag {
  End,
  Undefined,
  Null,
  False,
  True,
  Int32,
  Double,
  BigInt,
  Latin1,
  Utf16,
  /** An object met before, by its place in the order of first meeting. */
  Reference,
  Object,
  Array,
  Map,
  Set,
  Date,
  RegExp,
  Boxed,
  Error,
  DomException,
  ArrayBuffer,
  SharedArrayBuffer,
  View,
  /** A registered class's name, the object as it would go unregistered, and any other properties. */
  Instance,
  /** A registered class's name, and what its `encode` gave. */
  Encoded,
  /** The recipe of a `RecordArray`'s datatype, and a buffer. */
  Records,
}

/** Numbered by place. The names are looked up late, as not every Node has every class. */
export const VIEW_CLASSES = [
  'DataView',
  'Int8Array',
  'Uint8Array',
  'Uint8ClampedArray',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'BigInt64Array',
  'BigUint64Array',
  'Float16Array',
  'Float32Array',
  'Float64Array',
];

/** Numbered by place. An error of any other name arrives as the first. */
export const ERROR_CLASSES: readonly (new () => Error)[] = [
  Error,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
];

/** Bytes that no encoder wrote. */
export class MalformedError extends Error {}

/** By definition, so that neither a setter nor the name `__proto__` has a say. */
export function define(object: object, key: string, value: unknown, enumerable = true): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
}

const COPY_STEP = 2 ** 30;

/** Copies in steps, because on Node 20 a `Uint8Array` cannot span a buffer above 4 GiB. */
export function copyBytes(
  source: ArrayBufferLike,
  sourceOffset: number,
  target: ArrayBufferLike,
  targetOffset: number,
  length: number,
): void {
  for (let done = 0; done < length; done += COPY_STEP) {
    const step = Math.min(COPY_STEP, length - done);
    const part = new Uint8Array(source, sourceOffset + done, step);
    new Uint8Array(target, targetOffset + done, step).set(part);
  }
}
