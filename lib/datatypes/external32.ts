/** Packing in "external32", the big-endian form that every MPI on any machine can read. */
import { native } from '../addon.js';
import { RECV, SEND, type Side } from '../buffers/side.js';
import { stage } from '../buffers/stage.js';
import type { Memory, RecvBuffer, SendBuffer, View } from '../buffers/types.js';
import { checkInteger, INT_COUNT } from '../checks.js';
import { enter, fail } from '../errors.js';
import { openLibrary } from '../loader/index.js';
import { checkType, TypeClass, type Datatype } from './datatype.js';
import { stagePacked } from './pack.js';
import { WCHAR } from './predefined.js';

declare module '../addon.js' {
  interface Addon {
    packExternal(items: View, packed: View): void;
    unpackExternal(packed: View, items: View): void;
    packExternalSize(count: number, type: number): number;
  }
}

/** @internal */
export function failUnconvertible({ label }: Datatype): never {
  return fail(
    'MPI_ERR_UNSUPPORTED_OPERATION',
    `this library cannot convert ${label} to external32 here. Use types such as INT64 and INT32.`,
  );
}

/** MPICH aborts on a wide character, and on a pair unless it takes that to hold nothing. */
export function externalSize(count: number, type: Datatype): number {
  checkInteger(count, 'count', INT_COUNT);
  const isBeyondMpich = type.base === WCHAR || type.base?.typeClass === TypeClass.Pair;
  if (isBeyondMpich && openLibrary().abi === 'mpich') failUnconvertible(type);
  return native.packExternalSize(count, type.use('type'));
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
