/** The kinds of typed array that a distributed array can be made of. */
import {
  DOUBLE,
  FLOAT,
  INT16,
  INT32,
  INT64,
  INT8,
  UINT16,
  UINT32,
  UINT64,
  UINT8,
  type Datatype,
} from '../../index.js';
import type { TypedArray, TypedArrayClass } from './types.js';

export interface Element {
  /** Of the class, such as `'Float64Array'`. */
  readonly name: string;
  /** Undefined on a Node that has no such class. */
  readonly Class: TypedArrayClass | undefined;
  readonly type: Datatype;
  readonly bytes: number;
  /** NumPy's name for it, without the byte order. */
  readonly dtype: string;
}

function element(name: string, type: Datatype, dtype: string): Element {
  const Class = Reflect.get(globalThis, name) as TypedArrayClass | undefined;
  return { name, Class, type, bytes: Number(dtype[1]), dtype };
}

export const ELEMENTS: readonly Element[] = [
  element('Float64Array', DOUBLE, 'f8'),
  element('Float32Array', FLOAT, 'f4'),
  element('Float16Array', UINT16, 'f2'),
  element('Int8Array', INT8, 'i1'),
  element('Int16Array', INT16, 'i2'),
  element('Int32Array', INT32, 'i4'),
  element('BigInt64Array', INT64, 'i8'),
  element('Uint8Array', UINT8, 'u1'),
  element('Uint8ClampedArray', UINT8, 'u1'),
  element('Uint16Array', UINT16, 'u2'),
  element('Uint32Array', UINT32, 'u4'),
  element('BigUint64Array', UINT64, 'u8'),
];

export function newArray({ Class }: Element, length: number): TypedArray {
  return new (Class as TypedArrayClass)(length);
}

export function isArrayOf({ name }: Element, value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && (value as TypedArray)[Symbol.toStringTag] === name;
}

export function holdsBigints({ name }: Element): boolean {
  return name.startsWith('Big');
}

export function shareMemory(a: TypedArray, b: TypedArray): boolean {
  const start = Math.max(a.byteOffset, b.byteOffset);
  const end = Math.min(a.byteOffset + a.byteLength, b.byteOffset + b.byteLength);
  return a.buffer === b.buffer && start < end;
}

/** `source`, or a copy of it if writing to `target` would change it. */
export function apartFrom(source: TypedArray, target: TypedArray): TypedArray {
  // Not its own method, which for a Buffer makes no copy.
  return shareMemory(source, target) ? Uint8Array.prototype.slice.call(source) : source;
}
