/**
 * The one place where a buffer becomes an array, a type, a count and an offset in the frame. The
 * addon checks the bounds once more on the array's real memory; the checks here give the advice.
 */
import { checkInteger, COUNT } from '../checks.js';
import type { Datatype, Layout } from '../datatypes/datatype.js';
import { BYTE } from '../datatypes/predefined.js';
import { fail } from '../errors.js';
import { BufferField, frame, Slot } from '../frame.js';
import { describeBuffer, failDetached, type Description } from './describe.js';
import { isDetached, lengthOf } from './intrinsics.js';
import { ARRAY_BUFFER, typedKindOf, type Kind } from './kinds.js';
import { pin } from './pin.js';
import { notePlace, placeOf, type Place } from './places.js';
import type { View } from './types.js';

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
  /** A small array that is staged whole in the frame still, so that staging it again is free. */
  known: View = NONE_KNOWN;

  constructor(
    readonly slot: Slot,
    readonly name: string,
  ) {}

  /** For whoever changes the side's part of the frame. */
  forget(): void {
    this.known = NONE_KNOWN;
  }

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

/** Whether the side holds all of `buffer` already. For why the length tells, see places.ts. */
export function isStaged(side: Side, buffer: unknown): buffer is View {
  return buffer === side.known && lengthOf.call(buffer) === side.count;
}

/** Stages any buffer but a v or w form, and returns the array to hand to the addon. */
export function stage(side: Side, buffer: unknown, name: string = side.name): View {
  return isStaged(side, buffer) ? buffer : stageAnew(side, buffer, name);
}

function stageWhole(side: Side, kind: Kind, length: number, address: number): void {
  const { slot } = side;
  const { type } = kind;
  side.kind = kind;
  side.type = type;
  side.count = length;
  frame[slot + BufferField.Type] = type.id;
  frame[slot + BufferField.Count] = length;
  frame[slot + BufferField.Offset] = 0;
  frame[slot + BufferField.Address] = address;
  frame[slot + BufferField.ByteLength] = length * type.layout.size;
}

function stageAnew(side: Side, buffer: unknown, name: string): View {
  const place = placeOf(buffer);
  if (place !== null) stageWhole(side, place.kind, place.length, place.address);
  else if (!stageTypedArray(side, buffer, name)) return stagePart(side, buffer, name);
  side.known = side.count > 0 && side.bytes <= REMEMBERED_BYTES ? (buffer as View) : NONE_KNOWN;
  return buffer as View;
}

function stageTypedArray(side: Side, buffer: unknown, name: string): boolean {
  const kind = typedKindOf(buffer);
  if (kind === null) return false;
  const length = lengthOf.call(buffer);
  if (length === 0 && isDetached(buffer as View)) failDetached(name);
  notePlace(buffer as View, kind, length);
  stageWhole(side, kind, length, 0);
  return true;
}

/** As `stage` followed by `pin`, but with one lookup for both. */
export function stagePinned(side: Side, buffer: unknown): View {
  const place = placeOf(buffer);
  if (place === null || !place.pinned) return stageAndPin(side, buffer, place);
  side.forget();
  stageWhole(side, place.kind, place.length, place.address);
  return buffer as View;
}

function stageAndPin(side: Side, buffer: unknown, place: Place | null): View {
  const view = stageAnew(side, buffer, side.name);
  pin(view);
  if (place !== null) place.pinned = true;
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
  side.forget();
  side.kind = kind;
  side.type = type;
  side.count = count;
  frame[side.slot + BufferField.Type] = type.use(`${side.name}'s type`);
  frame[side.slot + BufferField.Count] = count;
  frame[side.slot + BufferField.Offset] = offset;
  return view;
}

export function stageNothing(side: Side, why: NoArray): View {
  side.forget();
  side.type = BYTE;
  side.count = 0;
  frame[side.slot + BufferField.Type] = why;
  return NOTHING;
}

/** Has the addon take `count` items as the side's, or as each of its blocks. */
export function setCount(side: Side, count: number): void {
  side.forget();
  frame[side.slot + BufferField.Count] = count;
}
