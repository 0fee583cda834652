/** The two buffers of a call, as stage.ts has last described them in the frame. */
import { BufferField, frame, Slot, wide } from '../frame.js';
import type { Datatype } from '../types/datatype.js';
import { BYTE } from '../types/predefined.js';
import { ARRAY_BUFFER, type Kind } from './kinds.js';
import { LOOK_UP, NOWHERE, type Region } from './regions.js';
import type { Strided } from './shapes.js';
import type { View } from './types.js';

/** Stands in for the array of a side that has none. */
export const NOTHING: View = new Uint8Array(0);

/** An array that no caller has. */
export const FORGOTTEN: View = new Uint8Array(0);

export class Side {
  type: Datatype = BYTE;
  count = 0;
  /** The type's size, in one read. */
  itemSize = 1;
  /** The size of what a status counts: an item, or an element of a view with a shape. */
  unitSize = 1;
  kind: Kind = ARRAY_BUFFER;
  /** The `serial` of `kind`, if `type` is that kind's own. */
  plainKind = -1;
  /** That of the staged array, if it is small and has a witness. */
  region: Region = NOWHERE;
  /** The staged array, if it has come twice in a row, and the frame describes all of it. */
  view: View = FORGOTTEN;
  /** That of `view`. */
  length = 0;
  /** Set for a view with a shape whose elements are not one run. */
  strided: Strided | null = null;

  constructor(
    readonly slot: Slot,
    readonly name: string,
  ) {}

  /** The count that the addon will take: see `setCount`. */
  get framedCount(): number {
    return wide[this.slot + BufferField.Count];
  }

  /** The bytes of the array before the first item. */
  get offset(): number {
    return wide[this.slot + BufferField.Offset];
  }

  /** Has the addon find the array that it is handed, and take `count` items from `offset` on. */
  unplace(count: number, offset: number): void {
    this.view = FORGOTTEN;
    wide[this.slot + BufferField.Address] = LOOK_UP;
    wide[this.slot + BufferField.Count] = count;
    wide[this.slot + BufferField.Offset] = offset;
  }

  /** For the array that has just been staged whole. */
  keep(view: View): void {
    this.view = view;
    this.length = this.count;
  }

  /** Whether `setType` would change nothing. */
  has(kind: Kind, type: Datatype): boolean {
    const isFramed = frame[this.slot + BufferField.Type] === type.id;
    return isFramed && this.type === type && this.kind === kind && this.strided === null;
  }

  setType(kind: Kind, type: Datatype): void {
    frame[this.slot + BufferField.Type] = type.id >= 0 ? type.id : type.use(`${this.name}'s type`);
    // The staging may yet fail, as it does inside a user op.
    this.view = FORGOTTEN;
    this.kind = kind;
    this.type = type;
    this.itemSize = this.unitSize = type.layout.size;
    this.plainKind = type === kind.type ? kind.serial : -1;
    this.strided = null;
  }

  get bytes(): number {
    return this.count * this.itemSize;
  }

  /** As that of `Blocks`, for a side that has the same for every rank. */
  bytesOf(): number {
    return this.bytes;
  }

  /** "30 DOUBLE", for messages. */
  get contents(): string {
    return `${this.count} ${this.type.label}`;
  }
}

export const SEND = new Side(Slot.Send, 'the send buffer');
export const RECV = new Side(Slot.Recv, 'the receive buffer');
