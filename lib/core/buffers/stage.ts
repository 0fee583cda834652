/**
 * The one place where a buffer becomes an address, a type, a count and an offset in the frame. The
 * addon checks the bounds once more against the array's length; the checks here give the advice.
 */
import { fail } from '../../errors/errors.js';
import { COUNT, failRange, isWithin } from '../arguments.js';
import { BufferField, frame, wide } from '../frame.js';
import { outOfLine } from '../out-of-line.js';
import type { Datatype, Layout } from '../types/datatype.js';
import { BYTE } from '../types/predefined.js';
import { describeBuffer, failDetached, type Description } from './describe.js';
import { isDetached, lengthOf, offsetOf } from './intrinsics.js';
import { typedKindOf, type Kind } from './kinds.js';
import { LOOK_UP, NOWHERE, regionOf } from './regions.js';
import { FORGOTTEN, NOTHING, RECV, SEND, type Side } from './side.js';
import type { View } from './types.js';
import type { Witness } from './witness.js';

/** The type slot of a side with no array. */
export const enum NoArray {
  Ignored = -1,
  InPlace = -2,
}

/** Stages `buffer` if the side has just had it, which takes one number. Returns whether it had. */
export function isStaged(side: Side, buffer: unknown): buffer is View {
  if (side.view !== buffer || (side.region.witness as Witness).length === 0) return false;
  wide[side.slot + BufferField.Count] = side.count;
  return true;
}

/** Stages any buffer but a v or w form, and returns the array to hand to the addon. */
export function stage(side: Side, buffer: unknown, name?: string): View {
  return isStaged(side, buffer) ? buffer : stageAnew(side, buffer, name);
}

/** Returns whether the side may keep the array, and had the same memory in its last call. */
function locate(side: Side, view: View, bytes: number, offset: number, count: number): boolean {
  const { slot } = side;
  let region = NOWHERE;
  let address = 0;
  if (bytes !== 0) {
    region = regionOf(view, side.region);
    address = region.address === LOOK_UP ? LOOK_UP : region.address + offsetOf.call(view);
    if (!region.isSmall || region.witness === null) region = NOWHERE;
  }
  const isRepeat = wide[slot + BufferField.Address] === address && region !== NOWHERE;
  wide[slot + BufferField.Address] = address;
  wide[slot + BufferField.Bytes] = bytes;
  wide[slot + BufferField.Offset] = offset;
  wide[slot + BufferField.Count] = count;
  side.count = count;
  side.view = FORGOTTEN;
  if (side.region !== region) side.region = region;
  return isRepeat;
}

const setType = outOfLine((side: Side, kind: Kind, type: Datatype) => side.setType(kind, type));

const stageAnew = outOfLine((side: Side, buffer: unknown, name: string | undefined): View => {
  const kind = typedKindOf(buffer);
  if (kind === null) return stagePart(side, buffer, name ?? side.name);
  const view = buffer as View;
  const length = lengthOf.call(view);
  if (length === 0 && isDetached(view)) failDetached(name ?? side.name);
  if (side.plainKind !== kind.serial) setType(side, kind, kind.type);
  // Only a repeat is kept: storing a new array in an old object is work for the collector.
  if (locate(side, view, length * kind.elementBytes, 0, length)) side.view = view;
  return view;
});

function itemsThatFit({ size, extent, trueLb, trueExtent }: Layout, room: number): number {
  const spare = room - trueLb - trueExtent;
  if (size === 0 || spare < 0) return 0;
  return extent > 0 ? Math.floor(spare / extent) + 1 : 1;
}

/** How many items a descriptor means, and why if that is wrong. */
const countItems = outOfLine(({ type, room, count, counts }: Description, name: string): number => {
  if (counts !== undefined) {
    fail('MPI_ERR_ARG', `${name} has counts, which only the v and w forms of a collective take.`);
  }
  const fitting = itemsThatFit(type.layout, room);
  const { size, extent, trueLb, trueExtent } = type.layout;
  if (count === undefined) {
    if (fitting > 0 || room === 0 || size === 0) return fitting;
    const needed = trueLb + trueExtent;
    fail('MPI_ERR_COUNT', `${name} has ${room} bytes, but one ${type.label} needs ${needed}.`);
  }
  if (!isWithin(count, COUNT)) failRange(count, `${name}'s count`, COUNT);
  if (count <= fitting || size === 0 || extent <= 0) return count;
  return fail(
    'MPI_ERR_COUNT',
    `${name}'s count is ${count}, but it has room for ${fitting} ${type.label}.`,
  );
});

const stagePart = outOfLine((side: Side, buffer: unknown, name: string): View => {
  const description = describeBuffer(buffer, name);
  const { type, count, room } = description;
  const { extent, trueLb, trueExtent } = type.layout;
  const fits =
    typeof count === 'number' &&
    count >>> 0 === count &&
    (count - 1) * extent + trueLb + trueExtent <= room &&
    description.counts === undefined;
  return stageDescribed(side, description, fits ? count : countItems(description, name));
});

export function stageDescribed(side: Side, description: Description, count: number): View {
  const { view, kind, type, offset, room, strided } = description;
  // The user's getters may have run, and detached the other side's array too.
  const other = side === SEND ? RECV : SEND;
  const { witness } = other.region;
  if (witness === null || witness.length === 0) distrust(other);
  if (type !== kind.type || side.plainKind !== kind.serial) setType(side, kind, type);
  locate(side, view, offset + room, offset, count);
  if (strided !== null) {
    side.strided = strided;
    side.unitSize = strided.element.layout.size;
  }
  return view;
}

function distrust(side: Side): void {
  side.view = FORGOTTEN;
  if (wide[side.slot + BufferField.Address] > 0) wide[side.slot + BufferField.Address] = LOOK_UP;
}

export function stageNothing(side: Side, why: NoArray): View {
  locate(side, NOTHING, 0, 0, 0);
  side.type = BYTE;
  side.itemSize = side.unitSize = 1;
  side.plainKind = -1;
  side.strided = null;
  frame[side.slot + BufferField.Type] = why;
  return NOTHING;
}

/** Has the addon take `count` items as the side's, or as each of its blocks. */
export function setCount(side: Side, count: number): void {
  wide[side.slot + BufferField.Count] = count;
}
