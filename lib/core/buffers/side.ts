/** The two buffers of a call, as stage.ts has last described them in the frame. */
import { BufferField, frame, Slot, wide } from '../frame.js';
import type { Datatype } from '../types/datatype.js';
import { BYTE } from '../types/predefined.js';
import { ARRAY_BUFFER, type Kind } from './kinds.js';
import { NOWHERE, type Place } from './places.js';
import type { View } from './types.js';

/** What a side knows of its part of the frame. `Placed` equals the length of a sound witness. */
export const enum Framed {
  Other = -1,
  Placed = 1,
}

/** Stands in for the array of a side that has none. */
export const NOTHING: View = new Uint8Array(0);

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
    return (this.isPlaced ? frame : wide)[this.slot + BufferField.Count];
  }

  /** The bytes of the array before the first item. */
  get offset(): number {
    return this.isPlaced ? 0 : wide[this.slot + BufferField.Offset];
  }

  /** Whether the frame has the array's address. */
  get isPlaced(): boolean {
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
