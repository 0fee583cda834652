/**
 * The one place where a buffer becomes an array, a type, a count and an offset in the frame. The
 * addon checks the bounds once more on the array's real memory; the checks here give the advice.
 */
import { checkInteger, COUNT } from '../checks.js';
import type { Datatype, Layout } from '../datatypes/datatype.js';
import { BYTE } from '../datatypes/predefined.js';
import { fail } from '../errors.js';
import { BufferField, frame, Slot, wide } from '../frame.js';
import { outOfLine } from '../out-of-line.js';
import { describeBuffer, failDetached, type Description } from './describe.js';
import { isDetached, lengthOf } from './intrinsics.js';
import { ARRAY_BUFFER, typedKindOf, type Kind } from './kinds.js';
import { pin } from './pin.js';
import { notePlace, NOWHERE, placeOf, type Place } from './places.js';
import type { View } from './types.js';
import { witnessOf, type Witness } from './witness.js';

/** The type slot of a side with no array. */
export const enum NoArray {
  Ignored = -1,
  InPlace = -2,
}

/** Above this size a lookup is lost in the transfer, and remembering the array would hold memory. */
const REMEMBERED_BYTES = 1_048_576;

/** What a side knows of its part of the frame. `Placed` equals the length of a sound witness. */
const enum Framed {
  Other = -1,
  Placed = 1,
}

/** Stands in for the array of a side that has none. */
export const NOTHING: View = new Uint8Array(0);

/** One of the two buffers of a call, as last staged. */
export class Side {
  type: Datatype = BYTE;
  count = 0;
  /** The type's size, in one read. */
  itemSize = 1;
  kind: Kind = ARRAY_BUFFER;
  /** That of the array last staged, if that was small and whole, which saves looking it up again. */
  place: Place = NOWHERE;
  /** Whether the frame still describes all of that array. */
  framed = Framed.Other;
  /** The `serial` of `kind`, if `type` is that kind's own. */
  plainKind = -1;

  constructor(
    readonly slot: Slot,
    readonly name: string,
  ) {}

  /** The count that the addon will take: see `setCount`. */
  get framedCount(): number {
    return (this.#isPlaced ? frame : wide)[this.slot + BufferField.Count];
  }

  /** The bytes of the array before the first item. */
  get offset(): number {
    return this.#isPlaced ? 0 : wide[this.slot + BufferField.Offset];
  }

  get #isPlaced(): boolean {
    return frame[this.slot + BufferField.Length] > 0;
  }

  /** Has the addon find the array that it is handed, and take `count` items from `offset` on. */
  unplace(count: number, offset: number): void {
    this.framed = Framed.Other;
    frame[this.slot + BufferField.Length] = 0;
    wide[this.slot + BufferField.Count] = count;
    wide[this.slot + BufferField.Offset] = offset;
  }

  setType(kind: Kind, type: Datatype): void {
    frame[this.slot + BufferField.Type] = type.id >= 0 ? type.id : type.use(`${this.name}'s type`);
    this.kind = kind;
    this.type = type;
    this.itemSize = type.layout.size;
    this.plainKind = type === kind.type ? kind.serial : -1;
  }

  get bytes(): number {
    return this.count * this.itemSize;
  }

  /** "30 DOUBLE", for messages. */
  get contents(): string {
    return `${this.count} ${this.type.label}`;
  }
}

export const SEND = new Side(Slot.Send, 'the send buffer');
export const RECV = new Side(Slot.Recv, 'the receive buffer');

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

const holdAnew = outOfLine((place: Place, view: View): Witness | null => {
  pin(view);
  return place.view === view ? (place.pinned = place.witness) : witnessOf(view);
});

/** Pins an array that `side` has staged, and returns what keeps its memory alive. */
export function holdOn({ place }: Side, view: View): Witness | null {
  return place.view === view && place.pinned !== null ? place.pinned : holdAnew(place, view);
}

/** As `holdOn`, for an array of either side. */
export function hold(view: View): Witness | null {
  return view === NOTHING ? null : holdOn(SEND.place.view === view ? SEND : RECV, view);
}

/** As `pin`, but with no lookup for an array that a side remembers as pinned. */
export function pinStaged(view: View): void {
  const { place } = SEND.place.view === view ? SEND : RECV;
  if (view !== NOTHING && (place.view !== view || place.pinned === null)) pin(view);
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
  other.unplace(other.framedCount, other.offset);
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
