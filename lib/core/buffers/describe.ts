/** Reading a buffer that is more than a bare typed array. */
import { types } from 'node:util';
import { context, fail, failType, type ErrorSubject } from '../../errors/errors.js';
import { checkInteger, copyList, isList } from '../arguments.js';
import { IN_PLACE } from '../constants.js';
import { closeGate, Closed, openGate } from '../gate.js';
import { checkType, type Datatype } from '../types/datatype.js';
import { RecordArray } from '../types/record-array.js';
import { isDetached, lengthOf, tagOf } from './intrinsics.js';
import {
  ARRAY_BUFFER,
  DATA_VIEW,
  recordKindOf,
  SHARED_BUFFER,
  typedKindOf,
  type Kind,
} from './kinds.js';
import type { View } from './types.js';

/** A buffer's own fields, each read once. The count and the lists are still to be checked. */
export interface Description {
  readonly view: View;
  readonly kind: Kind;
  readonly type: Datatype;
  /** Where the first item starts in `view`, and how much of it lies from there on, in bytes. */
  readonly offset: number;
  readonly room: number;
  readonly count: unknown;
  readonly counts: unknown;
  readonly displs: unknown;
  readonly types: unknown;
}

type Fields = Partial<
  Record<'data' | 'type' | 'offset' | 'count' | 'counts' | 'displs' | 'types', unknown>
>;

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

/** The view, its kind and its length in bytes; or null if `value` is not memory. */
function memoryOf(value: unknown, name: string): [View, Kind, number] | null {
  const typed = typedKindOf(value);
  if (typed !== null) return [value as View, typed, lengthOf.call(value) * typed.type.layout.size];
  if (value instanceof RecordArray) {
    const { data, type } = value as RecordArray;
    return tagOf.call(data) === 'Uint8Array'
      ? [data, recordKindOf(type), lengthOf.call(data)]
      : null;
  }
  if (!ArrayBuffer.isView(value) && !types.isAnyArrayBuffer(value)) return null;
  const view = bytesOf(value as DataView | ArrayBufferLike, name);
  const whole = types.isSharedArrayBuffer(value) ? SHARED_BUFFER : ARRAY_BUFFER;
  return [view, ArrayBuffer.isView(value) ? DATA_VIEW : whole, view.length];
}

const untouched: ErrorSubject = { handleError: () => undefined };

const copied = (list: unknown): unknown => (isList(list) ? copyList(list) : list);

function copyFields({ data, type, offset, count, counts, displs, types }: Fields): Fields {
  return {
    data,
    type,
    offset,
    count,
    counts: copied(counts),
    displs: copied(displs),
    types: copied(types),
  };
}

/** A getter that called MPI would overwrite what has been staged for this call. */
function readFields(buffer: Fields, name: string): Fields {
  const { call, subject } = context;
  context.subject = untouched;
  closeGate(Closed.Reading);
  let fields: Fields;
  try {
    fields = copyFields(buffer);
  } finally {
    openGate(Closed.Reading);
  }
  const disturbed = context.subject !== untouched;
  context.call = call;
  context.subject = subject;
  if (disturbed) fail('MPI_ERR_BUFFER', `reading ${name} made another MPI call.`);
  return fields;
}

function isDescriptor(buffer: unknown): buffer is Fields {
  if (typeof buffer !== 'object' || buffer === null || buffer instanceof RecordArray) return false;
  return 'data' in buffer;
}

export function describeBuffer(buffer: unknown, name: string): Description {
  const described = isDescriptor(buffer);
  const fields = described ? readFields(buffer, name) : { data: buffer };
  const [view, kind, bytes] =
    memoryOf(fields.data, name) ?? failNotMemory(fields.data, described ? `${name}'s data` : name);
  if (bytes === 0 && isDetached(view)) failDetached(name);

  const type = fields.type === undefined ? kind.type : checkType(fields.type, `${name}'s type`);
  let offset = 0;
  if (fields.offset !== undefined) {
    const { extent } = kind.type.layout;
    const elements = { code: 'MPI_ERR_BUFFER', min: 0, max: Math.floor(bytes / extent) } as const;
    offset = extent * checkInteger(fields.offset, `${name}'s offset`, elements);
  }
  const { count, counts, displs, types } = fields;
  return { view, kind, type, offset, room: bytes - offset, count, counts, displs, types };
}
