/**
 * Facts about a value that `structuredClone` preserves. They come from the engine's own getters,
 * since a subclass or the object itself can override `view.length`, `regexp.source` and the like.
 */
import { inspect, types } from 'node:util';
import {
  bufferOf,
  byteLengthOf,
  isDetached as hasLostMemory,
  lengthOf,
  offsetOf,
  tagOf,
} from '../../../core/buffers/intrinsics.js';

/** What the getter `key` of a built-in prototype says of `value`. */
function ask<T>(prototype: object, key: string): (value: object) => T {
  const get = Object.getOwnPropertyDescriptor(prototype, key)?.get;
  return (value) => get?.call(value) as T;
}

/** From this length on, listing an array's keys costs more than `inspect` does. */
const LONG_ARRAY = 64;
/** Nothing else lists an array's named properties without making a string of every index. */
const KEYS_ONLY = { maxArrayLength: 0, depth: 0, customInspect: false, breakLength: Infinity };
const onlyItems = (length: number): string => `[ ... ${length} more items ]`;

/** Whether `array` is long, and has neither holes nor named properties. */
export function isLongAndDense(array: readonly unknown[]): boolean {
  const { length } = array;
  if (length < LONG_ARRAY || Object.getPrototypeOf(array) !== Array.prototype) return false;
  for (let i = 0; i < length; i++) if (!(i in array)) return false;
  return inspect(array, KEYS_ONLY) === onlyItems(length);
}

export interface BufferFacts {
  readonly shared: boolean;
  readonly length: number;
  /** The length to which it can grow, or `undefined` if its length is fixed. */
  readonly limit: number | undefined;
}

function bufferReader(shared: boolean): (buffer: ArrayBufferLike) => BufferFacts {
  const { prototype } = shared ? SharedArrayBuffer : ArrayBuffer;
  const length = ask<number>(prototype, 'byteLength');
  const grows = ask<boolean>(prototype, shared ? 'growable' : 'resizable');
  const limit = ask<number>(prototype, 'maxByteLength');
  return (buffer) => ({
    shared,
    length: length(buffer),
    limit: grows(buffer) ? limit(buffer) : undefined,
  });
}

const [readOwn, readShared] = [bufferReader(false), bufferReader(true)];

export function bufferFacts(buffer: ArrayBufferLike): BufferFacts {
  return types.isSharedArrayBuffer(buffer) ? readShared(buffer) : readOwn(buffer);
}

export function isDetached(buffer: ArrayBufferLike): boolean {
  try {
    new DataView(buffer);
    return false;
  } catch {
    return true;
  }
}

export interface ViewFacts {
  /** The name of its built-in class. */
  readonly name: string;
  readonly buffer: ArrayBufferLike;
  readonly offset: number;
  readonly bytes: number;
  readonly length: number;
}

const dataViewBuffer = ask<ArrayBufferLike>(DataView.prototype, 'buffer');
const dataViewOffset = ask<number>(DataView.prototype, 'byteOffset');
const dataViewLength = ask<number>(DataView.prototype, 'byteLength');

/** `null` if its buffer has been detached, or has shrunk from beneath it. */
export function viewFacts(view: ArrayBufferView): ViewFacts | null {
  const name = tagOf.call(view);
  if (name !== undefined) {
    if (hasLostMemory(view as Uint8Array)) return null;
    const [offset, bytes] = [offsetOf.call(view), byteLengthOf.call(view)];
    return { name, buffer: bufferOf.call(view), offset, bytes, length: lengthOf.call(view) };
  }
  try {
    const [offset, bytes] = [dataViewOffset(view), dataViewLength(view)];
    return { name: 'DataView', buffer: dataViewBuffer(view), offset, bytes, length: bytes };
  } catch {
    return null;
  }
}

/** `structuredClone` refuses a buffer that could grow beyond this. */
const MOST_CLONED_BYTES = 2 ** 32 - 1;
const WIDEST_ELEMENT = 8;

/** Whether `view` was made without a length, and so follows its buffer's. */
export function followsBuffer(view: ArrayBufferView, facts: ViewFacts): boolean {
  const { shared, length, limit } = bufferFacts(facts.buffer);
  if (limit === undefined) return false;
  const View = Reflect.get(globalThis, facts.name) as { BYTES_PER_ELEMENT?: number };
  if (length - facts.offset - facts.bytes >= (View.BYTES_PER_ELEMENT ?? 1)) return false;
  // These cannot be tried out: a clone of shared memory would grow the original.
  if (shared || limit > MOST_CLONED_BYTES) return true;
  const trial = structuredClone(view) as ArrayBufferView<ArrayBuffer>;
  trial.buffer.resize(facts.bytes > 0 ? facts.offset : Math.min(limit, length + WIDEST_ELEMENT));
  return viewFacts(trial) !== null && trial.byteLength !== facts.bytes;
}

export const sourceOf = ask<string>(RegExp.prototype, 'source');

const FLAGS = Object.entries({
  d: 'hasIndices',
  g: 'global',
  i: 'ignoreCase',
  m: 'multiline',
  s: 'dotAll',
  u: 'unicode',
  v: 'unicodeSets',
  y: 'sticky',
}).map(([letter, name]) => ({ letter, isSet: ask<boolean>(RegExp.prototype, name) }));

/** The engine's getter `flags` would ask the object for each. */
export function flagsOf(regexp: RegExp): string {
  return FLAGS.map(({ letter, isSet }) => (isSet(regexp) ? letter : '')).join('');
}

export function unbox(boxed: object): unknown {
  if (types.isNumberObject(boxed)) return Number.prototype.valueOf.call(boxed);
  if (types.isStringObject(boxed)) return String.prototype.valueOf.call(boxed);
  if (types.isBooleanObject(boxed)) return Boolean.prototype.valueOf.call(boxed);
  if (types.isBigIntObject(boxed)) return BigInt.prototype.valueOf.call(boxed);
  return Symbol.prototype.valueOf.call(boxed);
}

/** The message and name of a `DOMException`; `null` for any other object. */
export function exceptionFacts(value: object): [string, string] | null {
  // Naming the class loads it, which a plain error need not pay for.
  if (!(value instanceof Error && Symbol.toStringTag in value)) return null;
  if (!(value instanceof DOMException)) return null;
  const read = (key: string): string => ask<string>(DOMException.prototype, key)(value);
  return [read('message'), read('name')];
}

/** The keys of a built-in object, less those of its elements or characters. */
export function namedKeys(value: object): string[] {
  let length = types.isStringObject(value) ? (unbox(value) as string).length : 0;
  if (types.isTypedArray(value)) {
    length = lengthOf.call(value);
    if (length >= LONG_ARRAY && inspect(value, KEYS_ONLY).endsWith(onlyItems(length))) return [];
  }
  return Object.keys(value).slice(length);
}

/** The name that the farthest of its prototypes gives it, as a built-in class does. */
export function builtinName(value: object): string {
  let name = 'Object';
  for (let at: object | null = value; at; at = Object.getPrototypeOf(at) as object | null) {
    if (Object.hasOwn(at, Symbol.toStringTag))
      name = String(Reflect.get(at, Symbol.toStringTag, value));
  }
  return name;
}

const ordinaryPrototypes = new WeakSet<object>();

/**
 * Whether `value` is nothing but its properties, as an instance of a user's class is and a
 * `WeakMap` or a `Blob` is not. Built-in classes all name themselves; so may a user's, and then
 * `structuredClone` is asked, once for the class.
 */
export function isOrdinary(value: object): boolean {
  if (!(Symbol.toStringTag in value)) return true;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype && ordinaryPrototypes.has(prototype)) return true;
  try {
    if (Symbol.toStringTag in structuredClone(value)) return false;
  } catch (error) {
    // To run out of stack, it must have gone into the properties.
    if (!(error instanceof RangeError)) return false;
  }
  if (prototype) ordinaryPrototypes.add(prototype);
  return true;
}
