/** Making sense of a buffer that is more than a bare typed array. */
import { types } from 'node:util';
import { fail, failType } from '../../errors/errors.js';
import { checkInteger } from '../arguments.js';
import { IN_PLACE } from '../constants.js';
import { FREED } from '../handle.js';
import { outOfLine } from '../out-of-line.js';
import { checkType, Datatype } from '../types/datatype.js';
import { RecordArray } from '../types/record-array.js';
import { readFields, type Descriptor, type Fields, type ListReader } from './fields.js';
import { isDetached, lengthOf, tagOf } from './intrinsics.js';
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

const describeUntyped = outOfLine((fields: Fields, name: string, dataName: string): Description => {
  const [view, kind] = untypedMemoryOf(fields.data, name) ?? failNotMemory(fields.data, dataName);
  // That of a RecordArray may have been freed since a side last had it.
  if (fields.type === undefined || fields.type === kind.type)
    checkType(kind.type, `${name}'s type`);
  return describeFields(fields, name, view, kind, lengthOf.call(view));
});

const checkOffset = outOfLine((offset: unknown, name: string, elements: number): number =>
  checkInteger(offset, `${name}'s offset`, { code: 'MPI_ERR_BUFFER', min: 0, max: elements }),
);

function describeFields(
  fields: Fields,
  name: string,
  view: View,
  kind: Kind,
  bytes: number,
): Description {
  if (bytes === 0 && isDetached(view)) failDetached(name);
  const { type: given = kind.type, offset: first = 0, count, counts } = fields;
  const isSound = given === kind.type || (given instanceof Datatype && given.id !== FREED);
  const type = isSound ? (given as Datatype) : checkType(given, `${name}'s type`);
  const { elementBytes } = kind;
  const fits = typeof first === 'number' && first >>> 0 === first && first * elementBytes <= bytes;
  const offset =
    elementBytes * (fits ? first : checkOffset(first, name, Math.floor(bytes / elementBytes)));
  const flat = { view, kind, type, offset, room: bytes - offset, count, counts, strided: null };
  return fields.shape === undefined ? flat : describeShape(flat, fields, name);
}

function isDescriptor(buffer: unknown): buffer is Descriptor {
  if (typeof buffer !== 'object' || buffer === null) return false;
  return 'data' in buffer && !(buffer instanceof RecordArray);
}

export function describeBuffer(
  buffer: unknown,
  name: string,
  lists: ListReader | null = null,
): Description {
  const isDescribed = isDescriptor(buffer);
  const fields = isDescribed ? readFields(buffer, name, lists) : ({ data: buffer } as Fields);
  const kind = typedKindOf(fields.data);
  if (kind === null) return describeUntyped(fields, name, isDescribed ? `${name}'s data` : name);
  const view = fields.data as View;
  return describeFields(fields, name, view, kind, lengthOf.call(view) * kind.elementBytes);
}
