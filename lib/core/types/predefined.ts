/**
 * The predefined datatypes, with their sizes on 64-bit Linux, so that they are known before
 * `init()`. The order is that of native/mpi/datatypes/datatypes.cc.
 */
import {
  bigintCodec,
  booleanCodec,
  floatCodec,
  integerCodec,
  recordCodec,
  type Codec,
} from './codecs.js';
import { Datatype, TypeClass } from './datatype.js';

/** An item of a complex type. */
export interface Complex {
  re: number;
  im: number;
}

/** An item of a pair type, for `MAXLOC` and `MINLOC`. */
export interface Located<T = number> {
  value: T;
  index: number;
}

let nextId = 0;

function scalar<T>(
  label: string,
  size: number,
  typeClass: TypeClass,
  codec: Codec<T> | null,
): Datatype<T> {
  const layout = { size, lb: 0, extent: size, trueLb: 0, trueExtent: size };
  return new Datatype(nextId++, { label, layout, alignment: size, typeClass, codec });
}

function integer(label: string, bits: 8 | 16 | 32, signed: boolean): Datatype<number> {
  return scalar(label, bits / 8, TypeClass.Integer, integerCodec(bits, signed));
}

function integer64(
  label: string,
  signed: boolean,
  typeClass = TypeClass.Integer,
): Datatype<bigint> {
  return scalar(label, 8, typeClass, bigintCodec(signed));
}

/** A C struct of two fields. */
function twoFields<T>(
  label: string,
  typeClass: TypeClass,
  fields: Record<string, Datatype>,
): Datatype<T> {
  const [[firstName, first], [secondName, second]] = Object.entries(fields);
  const alignment = Math.max(first.size, second.size);
  const size = first.size + second.size;
  const layout = {
    size,
    lb: 0,
    extent: 2 * alignment,
    trueLb: 0,
    trueExtent: alignment + second.size,
  };
  const codec =
    first.codec &&
    second.codec &&
    recordCodec<T>([
      { name: firstName, offset: 0, codec: first.codec },
      { name: secondName, offset: alignment, codec: second.codec },
    ]);
  return new Datatype(nextId++, { label, layout, alignment, typeClass, codec });
}

function complex<T = Complex>(label: string, part: Datatype): Datatype<T> {
  return twoFields(label, TypeClass.Complex, { re: part, im: part });
}

function pair<T>(label: string, value: Datatype<T>): Datatype<Located<T>> {
  return twoFields(label, TypeClass.Pair, { value, index: INT });
}

/** Bytes that are passed unaltered. `MPI_BYTE` */
export const BYTE = scalar('BYTE', 1, TypeClass.Byte, integerCodec(8, false));
/** What `pack` writes. `MPI_PACKED` */
export const PACKED = scalar('PACKED', 1, TypeClass.None, integerCodec(8, false));
/** A character of text. `MPI_CHAR` */
export const CHAR = scalar('CHAR', 1, TypeClass.None, integerCodec(8, false));
/** A wide character. `MPI_WCHAR` */
export const WCHAR = scalar('WCHAR', 4, TypeClass.None, integerCodec(32, false));
/** `MPI_C_BOOL` */
export const BOOL = scalar('BOOL', 1, TypeClass.Logical, booleanCodec);
/** `MPI_INT8_T` */
export const INT8 = integer('INT8', 8, true);
/** `MPI_UINT8_T` */
export const UINT8 = integer('UINT8', 8, false);
/** `MPI_INT16_T` */
export const INT16 = integer('INT16', 16, true);
/** `MPI_UINT16_T` */
export const UINT16 = integer('UINT16', 16, false);
/** `MPI_INT32_T` */
export const INT32 = integer('INT32', 32, true);
/** `MPI_UINT32_T` */
export const UINT32 = integer('UINT32', 32, false);
/** `MPI_INT64_T` */
export const INT64 = integer64('INT64', true);
/** `MPI_UINT64_T` */
export const UINT64 = integer64('UINT64', false);
/** `MPI_SIGNED_CHAR` */
export const SIGNED_CHAR = integer('SIGNED_CHAR', 8, true);
/** `MPI_UNSIGNED_CHAR` */
export const UNSIGNED_CHAR = integer('UNSIGNED_CHAR', 8, false);
/** `MPI_SHORT` */
export const SHORT = integer('SHORT', 16, true);
/** `MPI_UNSIGNED_SHORT` */
export const UNSIGNED_SHORT = integer('UNSIGNED_SHORT', 16, false);
/** `MPI_INT` */
export const INT = integer('INT', 32, true);
/** `MPI_UNSIGNED` */
export const UNSIGNED = integer('UNSIGNED', 32, false);
/** `MPI_LONG` */
export const LONG = integer64('LONG', true);
/** `MPI_UNSIGNED_LONG` */
export const UNSIGNED_LONG = integer64('UNSIGNED_LONG', false);
/** `MPI_LONG_LONG` */
export const LONG_LONG = integer64('LONG_LONG', true);
/** `MPI_UNSIGNED_LONG_LONG` */
export const UNSIGNED_LONG_LONG = integer64('UNSIGNED_LONG_LONG', false);
/** `MPI_AINT` */
export const AINT = integer64('AINT', true, TypeClass.Address);
/** `MPI_OFFSET` */
export const OFFSET = integer64('OFFSET', true, TypeClass.Address);
/** `MPI_COUNT` */
export const COUNT = integer64('COUNT', true, TypeClass.Address);
/** `MPI_FLOAT` */
export const FLOAT = scalar('FLOAT', 4, TypeClass.Float, floatCodec(32));
/** `MPI_DOUBLE` */
export const DOUBLE = scalar('DOUBLE', 8, TypeClass.Float, floatCodec(64));
/** JavaScript can move and reduce these, but not read them. `MPI_LONG_DOUBLE` */
export const LONG_DOUBLE = scalar<unknown>('LONG_DOUBLE', 16, TypeClass.Float, null);
/** `MPI_C_FLOAT_COMPLEX` */
export const FLOAT_COMPLEX = complex('FLOAT_COMPLEX', FLOAT);
/** `MPI_C_DOUBLE_COMPLEX` */
export const DOUBLE_COMPLEX = complex('DOUBLE_COMPLEX', DOUBLE);
/** `MPI_C_LONG_DOUBLE_COMPLEX` */
export const LONG_DOUBLE_COMPLEX = complex<unknown>('LONG_DOUBLE_COMPLEX', LONG_DOUBLE);
/** `MPI_FLOAT_INT` */
export const FLOAT_INT = pair('FLOAT_INT', FLOAT);
/** `MPI_DOUBLE_INT` */
export const DOUBLE_INT = pair('DOUBLE_INT', DOUBLE);
/** `MPI_LONG_INT` */
export const LONG_INT = pair('LONG_INT', LONG);
/** `MPI_2INT` */
export const TWO_INT = pair('TWO_INT', INT);
/** `MPI_SHORT_INT` */
export const SHORT_INT = pair('SHORT_INT', SHORT);
/** `MPI_LONG_DOUBLE_INT` */
export const LONG_DOUBLE_INT = pair('LONG_DOUBLE_INT', LONG_DOUBLE);
