/** Packing in "external32", the big-endian form that every MPI on any machine can read. */
import { native } from '../../core/addon.js';
import { checkInteger, COUNT } from '../../core/arguments.js';
import { RECV, SEND, type Side } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { Memory, RecvBuffer, SendBuffer, View } from '../../core/buffers/types.js';
import { checkType, type Datatype } from '../../core/types/datatype.js';
import { enter } from '../../errors/errors.js';
import { stagePacked } from './pack.js';

declare module '../../core/addon.js' {
  interface Addon {
    packExternal(items: View, packed: View): void;
    unpackExternal(packed: View, items: View): void;
    /** Of one item. */
    packExternalSize(type: number): number;
  }
}

export function externalSize(count: number, type: Datatype): number {
  const size = native.packExternalSize(type.use('type'));
  const max = Math.floor(COUNT.max / Math.max(size, 1));
  return size * checkInteger(count, 'count', { ...COUNT, max });
}

const packedSize = ({ count, type }: Side): number => externalSize(count, type);

/** Writes `buffer`'s items to `out` at byte `position`, and returns the next one. `MPI_Pack_external` */
export function packExternal(buffer: SendBuffer, out: Memory, position = 0): number {
  enter('packExternal');
  const items = stage(SEND, buffer, 'the buffer');
  const bytes = packedSize(SEND);
  native.packExternal(items, stagePacked(RECV, out, position, bytes));
  return position + bytes;
}

/** Fills `buffer` from `packed` at byte `position`, and returns the next one. `MPI_Unpack_external` */
export function unpackExternal(packed: Memory, position: number, buffer: RecvBuffer): number {
  enter('unpackExternal');
  const items = stage(RECV, buffer, 'the buffer');
  const bytes = packedSize(RECV);
  native.unpackExternal(stagePacked(SEND, packed, position, bytes), items);
  return position + bytes;
}

/** The bytes that `count` items of `type` take in that form. `MPI_Pack_external_size` */
export function packExternalSize(count: number, type: Datatype): number {
  enter('packExternalSize');
  return externalSize(count, checkType(type, 'type'));
}
