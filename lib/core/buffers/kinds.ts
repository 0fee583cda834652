/** The kinds of array that hold a message: the type of each one's elements, and how to make more. */
import { Datatype, TypeClass } from '../types/datatype.js';
import {
  BYTE,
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
} from '../types/predefined.js';
import { RecordArray } from '../types/record-array.js';
import { tagOf } from './intrinsics.js';
import type { Memory } from './types.js';

export interface Kind {
  /** Numbers are quicker to compare than objects. */
  readonly serial: number;
  readonly type: Datatype;
  /** The type's extent, in one read. */
  readonly elementBytes: number;
  /** An array of this kind over `length` elements of `buffer`. */
  readonly view: (buffer: ArrayBuffer, byteOffset: number, length: number) => Memory;
  /** A new, zeroed one. */
  readonly allocate: (length: number) => Memory;
}

let kinds = 0;

function kind(type: Datatype, view: Kind['view'], allocate?: Kind['allocate']): Kind {
  allocate ??= (length) => view(new ArrayBuffer(length * type.layout.extent), 0, length);
  return { serial: kinds++, type, elementBytes: type.layout.extent, view, allocate };
}

type ViewClass = new (buffer: ArrayBuffer, byteOffset: number, length: number) => Memory;

function viewKind(type: Datatype, name: string): Kind {
  const classes = globalThis as unknown as Record<string, ViewClass>;
  return kind(type, (buffer, byteOffset, length) => new classes[name](buffer, byteOffset, length));
}

/** MPI has no such type. It moves as 16-bit integers, on which no predefined op is allowed. */
export const FLOAT16 = new Datatype(UINT16.id, {
  label: 'Float16',
  layout: UINT16.layout,
  alignment: 2,
  codec: null,
  typeClass: TypeClass.None,
});

const FLOAT64_ARRAY = viewKind(DOUBLE, 'Float64Array');
const FLOAT32_ARRAY = viewKind(FLOAT, 'Float32Array');
const FLOAT16_ARRAY = viewKind(FLOAT16, 'Float16Array');
const INT8_ARRAY = viewKind(INT8, 'Int8Array');
const INT16_ARRAY = viewKind(INT16, 'Int16Array');
const INT32_ARRAY = viewKind(INT32, 'Int32Array');
const INT64_ARRAY = viewKind(INT64, 'BigInt64Array');
const UINT8_ARRAY = viewKind(UINT8, 'Uint8Array');
const UINT16_ARRAY = viewKind(UINT16, 'Uint16Array');
const UINT32_ARRAY = viewKind(UINT32, 'Uint32Array');
const UINT64_ARRAY = viewKind(UINT64, 'BigUint64Array');
const CLAMPED_ARRAY = viewKind(UINT8, 'Uint8ClampedArray');
const NODE_BUFFER = kind(UINT8, (buffer, offset, length) => Buffer.from(buffer, offset, length));

export const DATA_VIEW = viewKind(BYTE, 'DataView');
export const ARRAY_BUFFER = kind(BYTE, UINT8_ARRAY.view, (length) => new ArrayBuffer(length));
export const SHARED_BUFFER = kind(BYTE, UINT8_ARRAY.view, (n) => new SharedArrayBuffer(n));

/** All but the kinds of records. A place in this list means the same in every process. */
// prettier-ignore
export const FIXED_KINDS: readonly Kind[] = [
  FLOAT64_ARRAY, FLOAT32_ARRAY, FLOAT16_ARRAY, INT8_ARRAY, INT16_ARRAY, INT32_ARRAY, INT64_ARRAY,
  UINT8_ARRAY, UINT16_ARRAY, UINT32_ARRAY, UINT64_ARRAY, CLAMPED_ARRAY, NODE_BUFFER, DATA_VIEW,
  ARRAY_BUFFER, SHARED_BUFFER,
];

/** Null for anything but a typed array. */
export function typedKindOf(value: unknown): Kind | null {
  switch (tagOf.call(value)) {
    case undefined:
      return null;
    case 'Float64Array':
      return FLOAT64_ARRAY;
    case 'Int32Array':
      return INT32_ARRAY;
    case 'Uint8Array':
      return value instanceof Buffer ? NODE_BUFFER : UINT8_ARRAY;
    case 'Float32Array':
      return FLOAT32_ARRAY;
    case 'Uint32Array':
      return UINT32_ARRAY;
    case 'BigInt64Array':
      return INT64_ARRAY;
    case 'BigUint64Array':
      return UINT64_ARRAY;
    case 'Int16Array':
      return INT16_ARRAY;
    case 'Uint16Array':
      return UINT16_ARRAY;
    case 'Int8Array':
      return INT8_ARRAY;
    case 'Uint8ClampedArray':
      return CLAMPED_ARRAY;
    case 'Float16Array':
      return FLOAT16_ARRAY;
    default:
      return null;
  }
}

const recordKinds = new WeakMap<Datatype, Kind>();

export function recordKindOf(type: Datatype): Kind {
  let found = recordKinds.get(type);
  if (found === undefined) {
    const { codec, layout } = type as Datatype & { codec: object };
    found = kind(
      type,
      (buffer, offset, length) =>
        new RecordArray(type, codec, new Uint8Array(buffer, offset, length * layout.extent)),
    );
    recordKinds.set(type, found);
  }
  return found;
}
