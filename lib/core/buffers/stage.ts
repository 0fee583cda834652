/**
 * The one place where a buffer becomes an address, a type, a count and an offset in the frame. The
 * addon checks the bounds once more against the array's length; the checks here give the advice.
 */
import { fail } from '../../errors/errors.js';
import { COUNT, failRange, isInt32, isWithin } from '../arguments.js';
import { BufferField, frame, wide } from '../frame.js';
import { outOfLine } from '../out-of-line.js';
import { Datatype, type Layout } from '../types/datatype.js';
import { BYTE } from '../types/predefined.js';
import { describeFields, failDetached, type Description } from './describe.js';
import { readFields, type Fields } from './fields.js';
import { LONG_MESSAGE_BYTES, noteLongMessage } from './huge-pages.js';
import { bufferOf, byteLengthOf, isDetached, lengthOf, offsetOf } from './intrinsics.js';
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
  wide[side.slot + BufferField.Count] = side.count = side.length;
  return true;
}

/** Stages any buffer but a v or w form, and returns the array to hand to the addon. */
export function stage(side: Side, buffer: unknown, name?: string): View {
  return isStaged(side, buffer) ? buffer : stageAnew(side, buffer, name);
}

function place(side: Side, address: number, bytes: number, offset: number, count: number): void {
  const { slot } = side;
  wide[slot + BufferField.Address] = address;
  wide[slot + BufferField.Bytes] = bytes;
  wide[slot + BufferField.Offset] = offset;
  wide[slot + BufferField.Count] = count;
  side.count = count;
  if (side.view !== FORGOTTEN) side.view = FORGOTTEN;
}

/** Where a view that is not empty begins. Its region becomes the side's, if that may keep it. */
function locate(side: Side, view: View): number {
  const buffer = bufferOf.call(view);
  let { region } = side;
  if (region.buffer !== buffer) {
    region = regionOf(view, buffer);
    side.region = region.buffer === null ? NOWHERE : region;
    if (region.address === LOOK_UP) return LOOK_UP;
  }
  return region.address + offsetOf.call(view);
}

const placeEmpty = outOfLine((side: Side, view: View, name: string): View => {
  if (isDetached(view)) failDetached(name);
  side.region = NOWHERE;
  place(side, 0, 0, 0, 0);
  return view;
});

const setType = outOfLine((side: Side, kind: Kind, type: Datatype) => side.setType(kind, type));

const stageAnew = outOfLine((side: Side, buffer: unknown, name: string | undefined): View => {
  const kind = typedKindOf(buffer);
  if (kind === null) return stagePart(side, buffer, name ?? side.name);
  const view = buffer as View;
  const length = lengthOf.call(view);
  if (side.plainKind !== kind.serial) setType(side, kind, kind.type);
  if (length === 0) return placeEmpty(side, view, name ?? side.name);
  const address = locate(side, view);
  const isRepeat = address === wide[side.slot + BufferField.Address] && side.region !== NOWHERE;
  const bytes = length * kind.elementBytes;
  place(side, address, bytes, 0, length);
  if (bytes >= LONG_MESSAGE_BYTES) noteLongMessage(view, bytes);
  // Only a repeat is kept: storing a new array in an old object is work for the collector.
  else if (isRepeat) side.keep(view);
  return view;
});

function itemsThatFit({ size, extent, trueLb, trueExtent }: Layout, room: number): number {
  const spare = room - trueLb - trueExtent;
  if (size === 0 || spare < 0) return 0;
  return extent > 0 ? Math.floor(spare / extent) + 1 : 1;
}

/** How many items a descriptor means, and why if that is wrong. */
function countItems({ type, room, count, counts }: Description, name: string): number {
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
}

const stagePart = outOfLine((side: Side, buffer: unknown, name: string): View => {
  const fields = readFields(buffer, name, null);
  const isUsual = fields.counts === undefined && stageUsual(side, fields, fields.count);
  return isUsual ? (fields.data as View) : stageUnusual(side, fields, name);
});

const stageUnusual = outOfLine((side: Side, fields: Fields, name: string): View => {
  const description = describeFields(fields, name);
  return stageDescribed(side, description, countItems(description, name));
});

/**
 * Stages `count` items of a descriptor, if it is a sound one of a typed array with no shape. It
 * makes no error, and returns false for whatever `describeFields` should look at.
 */
const stageUsual = outOfLine((side: Side, fields: Fields, count: unknown): boolean => {
  const { data, offset: first = 0 } = fields;
  const kind = typedKindOf(data);
  if (kind === null || fields.shape !== undefined || !isInt32(first) || first < 0) return false;
  const { type = kind.type } = fields;
  if (!(type instanceof Datatype) || type.id < 0) return false;
  const { elementBytes } = kind;
  const bytes = lengthOf.call(data) * elementBytes;
  const offset = first * elementBytes;
  if (offset >= bytes) return false;
  const items = count === undefined && type === kind.type ? (bytes - offset) / elementBytes : count;
  if (!isInt32(items) || items < 0) return false;
  const { extent, trueLb, trueExtent } = type.layout;
  if ((items - 1) * extent + trueLb + trueExtent > bytes - offset) return false;
  distrustOther(side);
  if (!side.has(kind, type)) setType(side, kind, type);
  place(side, locate(side, data as View), bytes, offset, items);
  if (side.bytes >= LONG_MESSAGE_BYTES) noteLongMessage(data as View, side.bytes);
  return true;
});

/** Stages the array of a v or w form. Its caller sets the count. */
export function stageForBlocks(side: Side, fields: Fields): View {
  const { data, type, offset, shape } = fields;
  const isWhole = type === undefined && offset === undefined && shape === undefined;
  if (!isWhole || !isStaged(side, data)) return stageAnewForBlocks(side, fields, isWhole);
  distrustOther(side);
  return data;
}

const stageAnewForBlocks = outOfLine((side: Side, fields: Fields, isWhole: boolean): View => {
  const { data } = fields;
  // A long array must not count as a long message.
  if (isWhole && typedKindOf(data) !== null && byteLengthOf.call(data) < LONG_MESSAGE_BYTES) {
    distrustOther(side);
    return stageAnew(side, data, undefined);
  }
  if (stageUsual(side, fields, 0)) return data as View;
  return stageDescribed(side, describeFields(fields, side.name), 0);
});

export function stageDescribed(side: Side, description: Description, count: number): View {
  const { view, kind, type, offset, room, strided } = description;
  distrustOther(side);
  side.setType(kind, type);
  const bytes = offset + room;
  if (bytes === 0) side.region = NOWHERE;
  place(side, bytes === 0 ? 0 : locate(side, view), bytes, offset, count);
  if (side.bytes >= LONG_MESSAGE_BYTES) noteLongMessage(view, side.bytes);
  if (strided !== null) {
    side.strided = strided;
    side.unitSize = strided.element.layout.size;
  }
  return view;
}

/** A descriptor's getters may have detached the array of the call's other side. */
function distrustOther(staging: Side): void {
  const side = staging === SEND ? RECV : SEND;
  const { witness } = side.region;
  if (witness !== null && witness.length !== 0) return;
  side.view = FORGOTTEN;
  if (wide[side.slot + BufferField.Address] > 0) wide[side.slot + BufferField.Address] = LOOK_UP;
}

export function stageNothing(side: Side, why: NoArray): View {
  side.region = NOWHERE;
  place(side, 0, 0, 0, 0);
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
