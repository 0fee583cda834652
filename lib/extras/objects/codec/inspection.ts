/** Facts about a value that `structuredClone` preserves and JavaScript has no direct way to ask. */
import { inspect, types } from 'node:util';

/** From this length on, listing an array's keys costs more than `inspect` does. */
const LONG_ARRAY = 64;
const KEYS_ONLY = { maxArrayLength: 0, depth: 0, customInspect: false, breakLength: Infinity };

/** Whether `array` is long, and has neither holes nor named properties. */
export function isLongAndDense(array: readonly unknown[]): boolean {
  const { length } = array;
  if (length < LONG_ARRAY) return false;
  // Nothing else lists an array's named properties without making a string of every index.
  if (inspect(array, KEYS_ONLY) !== `[ ... ${length} more items ]`) return false;
  for (let i = 0; i < length; i++) if (!(i in array)) return false;
  return true;
}

export function isDetached(buffer: ArrayBufferLike): boolean {
  if (buffer.byteLength > 0) return false;
  try {
    new DataView(buffer);
    return false;
  } catch {
    return true;
  }
}

/** The length to which `buffer` can grow, or `undefined` if its length is fixed. */
export function growthLimit(buffer: ArrayBufferLike): number | undefined {
  const { resizable, growable } = buffer as { resizable?: boolean; growable?: boolean };
  return resizable === true || growable === true ? buffer.maxByteLength : undefined;
}

/** Whether the buffer under `view` has shrunk from beneath it. */
export function isOutOfBounds(view: ArrayBufferView): boolean {
  try {
    // Both throw for such a view, and only then.
    if (types.isDataView(view)) return view.byteLength < 0;
    (view as Uint8Array).at(0);
    return false;
  } catch {
    return true;
  }
}

/** Whether `view` was made without a length, and so follows its buffer's. */
export function followsBuffer(view: ArrayBufferView): boolean {
  const { buffer } = view;
  if (growthLimit(buffer) === undefined) return false;
  const elementBytes = (view as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1;
  if (buffer.byteLength - view.byteOffset - view.byteLength >= elementBytes) return false;
  // Shared memory cannot be tried out: a clone would grow the original.
  if (types.isSharedArrayBuffer(buffer)) return true;
  const trial = structuredClone(view) as ArrayBufferView<ArrayBuffer>;
  trial.buffer.resize(view.byteLength > 0 ? view.byteOffset : buffer.maxByteLength);
  return !isOutOfBounds(trial) && trial.byteLength !== view.byteLength;
}

/** The name by which `Object.prototype.toString` knows `value`. */
export function builtinName(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

const ordinaryPrototypes = new WeakSet<object>();

/**
 * Whether `value` is nothing but its properties, as an instance of a user's class is and a
 * `WeakMap` or a `Blob` is not. Built-in classes all name themselves; so may a user's, and then
 * `structuredClone` is asked, once for the class.
 */
export function isOrdinary(value: object): boolean {
  if (builtinName(value) === 'Object') return true;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype && ordinaryPrototypes.has(prototype)) return true;
  try {
    if (builtinName(structuredClone(value)) !== 'Object') return false;
  } catch {
    return false;
  }
  if (prototype) ordinaryPrototypes.add(prototype);
  return true;
}
