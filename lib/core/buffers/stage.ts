/**
 * The one place where a buffer becomes an array, a type, a count and an offset in the frame. The
 * addon checks the bounds once more on the array's real memory; the checks here give the advice.
 */
import { fail } from '../../errors/errors.js';
import { checkInteger, COUNT } from '../arguments.js';
import { BufferField, frame, wide } from '../frame.js';
import { outOfLine } from '../out-of-line.js';
import type { Datatype, Layout } from '../types/datatype.js';
import { BYTE } from '../types/predefined.js';
import { describeBuffer, failDetached, type Description } from './describe.js';
import { isDetached, lengthOf } from './intrinsics.js';
import { typedKindOf, type Kind } from './kinds.js';
import { notePlace, NOWHERE, placeOf } from './places.js';
import { Framed, NOTHING, RECV, SEND, type Side } from './side.js';
import type { View } from './types.js';

/** The type slot of a side with no array. */
export const enum NoArray {
  Ignored = -1,
  InPlace = -2,
}

/** Above this size a lookup is lost in the transfer, and remembering the array would hold memory. */
const REMEMBERED_BYTES = 1_048_576;

/** Whether the frame still describes all of `buffer`, on this side. */
export function isStaged(side: Side, buffer: unknown): buffer is View {
  const { place } = side;
  return place.view === buffer && place.witness.length === (side.framed as number);
}

const setPlainType = outOfLine((side: Side, kind: Kind): void => side.setType(kind, kind.type));

/** Stages an array that has a place. Returns false, having done nothing, for any other buffer. */
export function stagePlaced(side: Side, buffer: unknown): boolean {
  const place = side.place.view === buffer ? side.place : placeOf(buffer);
  if (place === undefined || place.witness.length === 0) return false;
  const { slot } = side;
  const { kind, length } = place;
  if (side.plainKind !== kind.serial) setPlainType(side, kind);
  side.count = length;
  frame[slot + BufferField.Count] = length;
  frame[slot + BufferField.Length] = length;
  frame[slot + BufferField.AddressLow] = place.addressLow;
  frame[slot + BufferField.AddressHigh] = place.addressHigh;
  const isSmall = place.bytes <= REMEMBERED_BYTES;
  side.place = isSmall ? place : NOWHERE;
  side.framed = isSmall ? Framed.Placed : Framed.Other;
  return true;
}

const stageOther = outOfLine(stagePlaced);

/** As `stagePlaced`, for a call that mostly gets the same array as last time. */
export function restage(side: Side, buffer: unknown): boolean {
  return isStaged(side, buffer) || stageOther(side, buffer);
}

/** Stages any buffer but a v or w form, and returns the array to hand to the addon. */
export function stage(side: Side, buffer: unknown, name?: string): View {
  return restage(side, buffer) ? (buffer as View) : stageUnplaced(side, buffer, name);
}

const stageUnplaced = outOfLine((side: Side, buffer: unknown, name: string = side.name): View => {
  const kind = typedKindOf(buffer);
  if (kind === null) return stagePart(side, buffer, name);
  const view = buffer as View;
  const length = lengthOf.call(view);
  if (length === 0 && isDetached(view)) failDetached(name);
  notePlace(view, kind, length);
  stageItems(side, kind, kind.type, length, 0);
  return view;
});

function stageItems(side: Side, kind: Kind, type: Datatype, count: number, offset: number): void {
  side.unplace(count, offset);
  side.place = NOWHERE;
  side.setType(kind, type);
  side.count = count;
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
  const other = side === SEND ? RECV : SEND;
  if (other.isPlaced) other.unplace(other.framedCount, 0);
  stageItems(side, kind, type, count, offset);
  return view;
}

export function stageNothing(side: Side, why: NoArray): View {
  side.unplace(0, 0);
  side.type = BYTE;
  side.count = 0;
  side.itemSize = 1;
  side.plainKind = -1;
  frame[side.slot + BufferField.Type] = why;
  return NOTHING;
}

/** Has the addon take `count` items as the side's, or as each of its blocks. */
export function setCount(side: Side, count: number): void {
  side.framed = Framed.Other;
  frame[side.slot + BufferField.Count] = wide[side.slot + BufferField.Count] = count;
}
