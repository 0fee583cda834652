/** Staging the v and w forms: a buffer with a block for each rank. */
import { fail, failType } from '../../errors/errors.js';
import { native } from '../addon.js';
import {
  checkIntegers,
  checkList,
  copyList,
  COUNT,
  DISPLACEMENT,
  isInt32,
  isList,
  type Length,
  type Range,
} from '../arguments.js';
import { checkType, type Datatype } from '../types/datatype.js';
import { readFields, type Descriptor, type Fields, type ListReader } from './fields.js';
import { LONG_MESSAGE_BYTES, noteLongMessage } from './huge-pages.js';
import { tagOf } from './intrinsics.js';
import { RECV, SEND, type Side } from './side.js';
import { setCount, stageForBlocks } from './stage.js';
import type { View } from './types.js';

declare module '../addon.js' {
  interface Addon {
    shareList(side: number, list: Float64Array): void;
  }
}

/** The running total. */
export function displacementsOf(counts: readonly number[]): number[] {
  let total = 0;
  return counts.map((count) => (total += count) - count);
}

const holdsBigints = (list: unknown): list is BigInt64Array => tagOf.call(list)?.[0] === 'B';

/** As `checkIntegers`, and takes a `BigInt64Array` too. */
export function checkCounts(list: unknown, name: string, range: Range, needed: Length): number[] {
  return checkIntegers(holdsBigints(list) ? Array.from(list, Number) : list, name, range, needed);
}

/** The blocks that a side has last staged. The addon copies what it needs before it calls MPI. */
export class Blocks implements ListReader {
  /** Shared with the addon: the counts, then the displacements, then the handles of a w form's types. */
  list = new Float64Array(0);
  length = 0;
  /** A w form's. */
  types: readonly Datatype[] | null = null;
  /** What the descriptor had for a list that was missing or could not be copied; else null. */
  #unread: { counts: unknown; displs: unknown } | null = null;
  #hasDispls = false;

  constructor(readonly side: Side) {}

  get counts(): number[] {
    return Array.from(this.list.subarray(0, this.length));
  }

  bytesOf(block: number): number {
    const { types } = this;
    return this.list[block] * (types === null ? this.side.itemSize : types[block].layout.size);
  }

  reserve(length: number): void {
    if (this.list.length <= 3 * length) {
      const list = new Float64Array(new ArrayBuffer(48 * length + 8));
      native.shareList(this.side.slot, list);
      this.list = list;
    }
    this.length = length;
    this.types = this.#unread = null;
  }

  /** Returns whether it was a list of the right length, all of whole numbers from `least` up. */
  #copy(from: unknown, at: number, least: number): boolean {
    const { list, length } = this;
    if (!isList(from) || from.length !== length) return false;
    for (let i = 0; i < length; i++) {
      let value = from[i];
      if (!isInt32(value)) {
        if (typeof value === 'bigint' && holdsBigints(from)) value = Number(value);
        if (!Number.isSafeInteger(value)) return false;
      }
      if ((value as number) < least) return false;
      list[at + i] = value as number;
    }
    return true;
  }

  read({ displs, types }: Descriptor, counts: unknown): void {
    this.#hasDispls = displs !== undefined;
    const isRead =
      this.#copy(counts, 0, 0) &&
      (displs === undefined || this.#copy(displs, this.length, DISPLACEMENT.min));
    if (!isRead) this.#unread = { counts, displs };
    else if (types !== undefined)
      this.types = (isList(types) ? copyList(types) : types) as Datatype[];
  }

  /** Reads the lists, and stages the array. */
  #open(buffer: unknown, form: string, needed: Length): View {
    const { side } = this;
    const { name } = side;
    this.reserve(needed.length);
    const fields = readFields(buffer, name, this);
    const view = stageForBlocks(side, fields);
    if (fields.counts === undefined || fields.count !== undefined || this.#unread !== null)
      this.#refuse(fields, buffer, form, needed);
    return view;
  }

  #refuse(fields: Fields, buffer: unknown, form: string, needed: Length): never {
    const { name } = this.side;
    if (fields.counts === undefined) failType(name, form, buffer);
    if (fields.count !== undefined) fail('MPI_ERR_ARG', `${name} takes counts here, and no count.`);
    const { counts, displs } = this.#unread ?? {};
    checkCounts(counts, `${name}'s counts`, COUNT, needed);
    if (displs !== undefined) checkCounts(displs, `${name}'s displs`, DISPLACEMENT, needed);
    return fail('MPI_ERR_ARG', `${name}'s counts or displs changed while they were read.`);
  }

  stageV(buffer: unknown, needed: Length): View {
    const view = this.#open(buffer, '{ data, counts }', needed);
    const { side, list, length } = this;
    if (this.types !== null)
      fail('MPI_ERR_ARG', `${side.name} has types, which only a w form takes.`);
    let total = 0;
    for (let i = 0; i < length; i++) {
      if (!this.#hasDispls) list[length + i] = total;
      total += list[i];
    }
    if (total > COUNT.max) fail('MPI_ERR_COUNT', `${side.name}'s counts add up to more than 2^53.`);
    setCount(side, (side.count = total));
    if (side.bytes >= LONG_MESSAGE_BYTES) noteLongMessage(view, side.bytes);
    return view;
  }

  stage(buffer: unknown, needed: Length, typed: boolean): View {
    return typed ? this.#stageW(buffer, needed) : this.stageV(buffer, needed);
  }

  #stageW(buffer: unknown, needed: Length): View {
    const view = this.#open(buffer, '{ data, counts, displs, types }', needed);
    const { side, list, length } = this;
    if (!this.#hasDispls) failType(`${side.name}'s displs`, 'an array', undefined);
    this.types = checkList(this.types ?? undefined, `${side.name}'s types`, checkType, needed);
    this.types.forEach((type, i) => (list[2 * length + i] = type.use('a type')));
    setCount(side, (side.count = 0));
    return view;
  }
}

export const SEND_BLOCKS = new Blocks(SEND);
export const RECV_BLOCKS = new Blocks(RECV);
