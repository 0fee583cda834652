/** Packing in "external32", the big-endian form that every MPI on any machine can read. */
import { native } from '../addon.js';
import { RECV, SEND, stage, type Side } from '../buffers/stage.js';
import type { Memory, RecvBuffer, SendBuffer, View } from '../buffers/types.js';
import { checkInteger, INT_COUNT } from '../checks.js';
import { enter } from '../errors.js';
import { checkType, type Datatype } from './datatype.js';
import { stagePacked } from './pack.js';

declare module '../addon.js' {
  interface Addon {
    packExternal(items: View, packed: View): void;
    unpackExternal(packed: View, items: View): void;
    packExternalSize(count: number, type: number): number;
  }
}

function sizeOf(count: number, type: Datatype): number {
  return native.packExternalSize(checkInteger(count, 'count', INT_COUNT), type.use('type'));
}

const packedSize = ({ count, type }: Side): number => sizeOf(count, type);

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
  return sizeOf(count, checkType(type, 'type'));
}
