/**
 * The one place where a buffer becomes an array, a type, a count and an offset in the frame. The
 * addon checks the bounds once more on the array's real memory; the checks here give the advice.
 */
import { native } from '../addon.js';
import { checkInteger, COUNT } from '../checks.js';
import type { Datatype, Layout } from '../datatypes/datatype.js';
import { BYTE } from '../datatypes/predefined.js';
import { fail } from '../errors.js';
import { BufferField, frame, Slot } from '../frame.js';
import { describeBuffer, failDetached, type Description } from './describe.js';
import { isDetached, lengthOf } from './intrinsics.js';
import { ARRAY_BUFFER, typedKindOf, type Kind } from './kinds.js';
import { pin } from './pin.js';
import type { View } from './types.js';

declare module '../addon.js' {
  interface Addon {
    addressOf(view: View): number;
  }
}

/** The type slot of a side with no array. */
export const enum NoArray {
  Ignored = -1,
  InPlace = -2,
}

/** Above this size a lookup is lost in the transfer, and remembering the array would hold memory. */
const REMEMBERED_BYTES = 32_768;

/** Stands in for the array of a side that has none. */
export const NOTHING: View = new Uint8Array(0);

/** An array that no caller has. */
const NONE_KNOWN: View = new Uint8Array(0);

/** One of the two buffers of a call, as last staged. */
export class Side {
  type: Datatype = BYTE;
  count = 0;
  kind: Kind = ARRAY_BUFFER;
  /** A small array whose address the addon has left in the frame, with its length and kind. */
  known: View = NONE_KNOWN;
  knownLength = -1;
  knownKind: Kind = ARRAY_BUFFER;
  /** Whether all that was staged for that array still stands. */
  intact = false;

  constructor(
    readonly slot: Slot,
    readonly name: string,
  ) {}

  get bytes(): number {
    return this.count * this.type.layout.size;
  }

  /** "30 DOUBLE", for messages. */
  get contents(): string {
    return `${this.count} ${this.type.label}`;
  }
}

export const SEND = new Side(Slot.Send, 'the send buffer');
export const RECV = new Side(Slot.Recv, 'the receive buffer');

/** Stages any buffer but a v or w form, and returns the array to hand to the addon. */
export function stage(side: Side, buffer: unknown, name: string = side.name): View {
  // An array that was detached or has shrunk has another length; no other change moves it.
  if (buffer !== side.known || lengthOf.call(buffer) !== side.knownLength) {
    return stageAnew(side, buffer, name);
  }
  if (!side.intact) stageWhole(side, side.knownKind, side.knownLength);
  return buffer as View;
}

function stageWhole(side: Side, kind: Kind, length: number): void {
  const { slot } = side;
  side.kind = kind;
  side.type = kind.type;
  side.count = length;
  side.intact = true;
  frame[slot + BufferField.Type] = kind.type.id;
  frame[slot + BufferField.Count] = length;
  frame[slot + BufferField.Offset] = 0;
}

function stageAnew(side: Side, buffer: unknown, name: string): View {
  const kind = typedKindOf(buffer);
  if (kind === null) return stagePart(side, buffer, name);
  const length = lengthOf.call(buffer);
  if (length === 0 && isDetached(buffer as View)) failDetached(name);
  // An empty array's length would not show that it had been detached.
  const remember = length > 0 && length * kind.type.layout.size <= REMEMBERED_BYTES;
  side.known = remember ? (buffer as View) : NONE_KNOWN;
  side.knownLength = length;
  side.knownKind = kind;
  frame[side.slot + BufferField.Address] = 0;
  stageWhole(side, kind, length);
  return buffer as View;
}

/** Where a pinned array is. */
interface Place {
  readonly kind: Kind;
  readonly length: number;
  readonly address: number;
}

const places = new WeakMap<object, Place>();
let misses = 0;

/** As `stage` followed by `pin`, but with one lookup for both in a loop over many arrays. */
export function stagePinned(side: Side, buffer: unknown): View {
  const place = places.get(buffer as object);
  if (place === undefined || lengthOf.call(buffer) !== place.length) return pinAnew(side, buffer);
  const { kind, length, address } = place;
  side.known = NONE_KNOWN;
  stageWhole(side, kind, length);
  frame[side.slot + BufferField.Address] = address;
  frame[side.slot + BufferField.ByteLength] = length * kind.type.layout.size;
  return buffer as View;
}

function pinAnew(side: Side, buffer: unknown): View {
  const view = stage(side, buffer);
  pin(view);
  // An entry costs more than it saves on a view that is used once. Those that recur get one soon.
  misses = (misses + 1) & 7;
  if (misses === 0 && view === buffer && side.count > 0) {
    places.set(view, { kind: side.kind, length: side.count, address: native.addressOf(view) });
  }
  return view;
}

function itemsThatFit({ size, extent, trueLb, trueExtent }: Layout, room: number): number {
  const spare = room - trueLb - trueExtent;
  if (size === 0 || spare < 0) return 0;
  return extent > 0 ? Math.floor(spare / extent) + 1 : 1;
}

function stagePart(side: Side, buffer: unknown, name: string): View {
  const description = describeBuffer(buffer, name);
  const { type, room, count: given } = description;
  if (description.counts !== undefined) {
    fail('MPI_ERR_ARG', `${name} has counts, which only the v and w forms of a collective take.`);
  }
  const fitting = itemsThatFit(type.layout, room);
  const count = given === undefined ? fitting : checkInteger(given, `${name}'s count`, COUNT);
  const { size, extent, trueLb, trueExtent } = type.layout;
  if (given === undefined && fitting === 0 && room > 0 && size > 0) {
    fail(
      'MPI_ERR_COUNT',
      `${name} has ${room} bytes, but one ${type.label} needs ${trueLb + trueExtent}.`,
    );
  }
  if (count > fitting && size > 0 && extent > 0) {
    fail(
      'MPI_ERR_COUNT',
      `${name}'s count is ${count}, but it has room for ${fitting} ${type.label}.`,
    );
  }
  return stageDescribed(side, description, count);
}

export function stageDescribed(side: Side, description: Description, count: number): View {
  const { view, kind, type, offset } = description;
  // The user's getters may have run, and detached the other side's array too.
  frame[Slot.Send + BufferField.Address] = 0;
  frame[Slot.Recv + BufferField.Address] = 0;
  side.known = NONE_KNOWN;
  side.kind = kind;
  side.type = type;
  side.count = count;
  frame[side.slot + BufferField.Type] = type.use(`${side.name}'s type`);
  frame[side.slot + BufferField.Count] = count;
  frame[side.slot + BufferField.Offset] = offset;
  return view;
}

export function stageNothing(side: Side, why: NoArray): View {
  side.intact = false;
  side.type = BYTE;
  side.count = 0;
  frame[side.slot + BufferField.Type] = why;
  return NOTHING;
}

/** Has the addon take `count` items as the side's, or as each of its blocks. */
export function setCount(side: Side, count: number): void {
  side.intact = false;
  frame[side.slot + BufferField.Count] = count;
}
