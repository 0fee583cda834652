/** Making sense of a buffer that is more than a bare typed array. */
import { types } from 'node:util';
import { fail, failType } from '../../errors/errors.js';
import { checkInteger } from '../arguments.js';
import { IN_PLACE } from '../constants.js';
import { checkType, type Datatype } from '../types/datatype.js';
import { RecordArray } from '../types/record-array.js';
import { readFields, type Fields } from './fields.js';
import { byteLengthOf, isDetached, tagOf } from './intrinsics.js';
import {
  ARRAY_BUFFER,
  DATA_VIEW,
  recordKindOf,
  SHARED_BUFFER,
  typedKindOf,
  type Kind,
} from './kinds.js';
import { describeShape, type Strided } from './shapes.js';
import type { View } from './types.js';

/** The count and the counts are still to be checked. */
export interface Description {
  readonly view: View;
  readonly kind: Kind;
  readonly type: Datatype;
  /** Where the first item starts in `view`, and how much of it lies from there on, in bytes. */
  readonly offset: number;
  readonly room: number;
  readonly count: unknown;
  readonly counts: unknown;
  readonly strided: Strided | null;
}

const MEMORY = 'a typed array, Buffer, ArrayBuffer, DataView or RecordArray';

export function failDetached(name: string): never {
  return fail(
    'MPI_ERR_BUFFER',
    `${name} is detached: it was transferred, or its WebAssembly memory has grown. Make a new view.`,
  );
}

function failNotMemory(value: unknown, name: string): never {
  if (value === IN_PLACE) fail('MPI_ERR_BUFFER', `${name} cannot be IN_PLACE here.`);
  let hint = '';
  if (Array.isArray(value)) hint = 'Convert it: Float64Array.from(list).';
  else if (value !== null && value !== undefined) hint = 'comm.objects sends any other value.';
  return failType(name, MEMORY, value, hint);
}

function bytesOf(memory: DataView | ArrayBufferLike, name: string): Uint8Array {
  try {
    if (!ArrayBuffer.isView(memory)) return new Uint8Array(memory);
    return new Uint8Array(memory.buffer, memory.byteOffset, memory.byteLength);
  } catch (error) {
    if (error instanceof TypeError) failDetached(name);
    throw error;
  }
}

/** Memory that is no typed array: a view of its bytes, and its kind. */
function untypedMemoryOf(value: unknown, name: string): [View, Kind] | null {
  if (value instanceof RecordArray) {
    const { data, type } = value as RecordArray;
    return tagOf.call(data) === 'Uint8Array' ? [data, recordKindOf(type)] : null;
  }
  if (!ArrayBuffer.isView(value) && !types.isAnyArrayBuffer(value)) return null;
  const view = bytesOf(value as DataView | ArrayBufferLike, name);
  const whole = types.isSharedArrayBuffer(value) ? SHARED_BUFFER : ARRAY_BUFFER;
  return [view, ArrayBuffer.isView(value) ? DATA_VIEW : whole];
}

export function describeFields(fields: Fields, name: string): Description {
  const { data, type: given, offset: first = 0, count, counts } = fields;
  const typed = typedKindOf(data);
  const [view, kind] =
    typed === null
      ? (untypedMemoryOf(data, name) ??
        failNotMemory(data, fields.isBare ? name : `${name}'s data`))
      : [data as View, typed];
  const bytes = byteLengthOf.call(view);
  if (bytes === 0 && isDetached(view)) failDetached(name);
  const type = checkType(given === undefined ? kind.type : given, `${name}'s type`);
  const max = Math.floor(bytes / kind.elementBytes);
  const offset =
    kind.elementBytes *
    checkInteger(first, `${name}'s offset`, { code: 'MPI_ERR_BUFFER', min: 0, max });
  const flat = { view, kind, type, offset, room: bytes - offset, count, counts, strided: null };
  return fields.shape === undefined ? flat : describeShape(flat, fields, name);
}

export function describeBuffer(buffer: unknown, name: string): Description {
  return describeFields(readFields(buffer, name, null), name);
}
