/** The predefined ops, in the order of native/mpi/ops/ops.cc, and the types that each takes. */
import { FLOAT16 } from '../../core/buffers/kinds.js';
import { TypeClass, type Datatype } from '../../core/types/datatype.js';
import { fail } from '../../errors/errors.js';
import { Op } from './op.js';

const ORDERED = TypeClass.Integer | TypeClass.Address | TypeClass.Float;
const NUMERIC = ORDERED | TypeClass.Complex;
const LOGICAL = TypeClass.Integer | TypeClass.Logical;
const BITWISE = TypeClass.Integer | TypeClass.Address | TypeClass.Byte;

let nextId = 0;

function predefined(label: string, accepts: TypeClass): Op {
  return new Op(nextId++, label, accepts, accepts !== TypeClass.None);
}

/** `MPI_MAX` */
export const MAX = predefined('MAX', ORDERED);
/** `MPI_MIN` */
export const MIN = predefined('MIN', ORDERED);
/** Integers wrap round, as in a typed array. `MPI_SUM` */
export const SUM = predefined('SUM', NUMERIC);
/** `MPI_PROD` */
export const PROD = predefined('PROD', NUMERIC);
/** `MPI_LAND` */
export const LAND = predefined('LAND', LOGICAL);
/** `MPI_BAND` */
export const BAND = predefined('BAND', BITWISE);
/** `MPI_LOR` */
export const LOR = predefined('LOR', LOGICAL);
/** `MPI_BOR` */
export const BOR = predefined('BOR', BITWISE);
/** `MPI_LXOR` */
export const LXOR = predefined('LXOR', LOGICAL);
/** `MPI_BXOR` */
export const BXOR = predefined('BXOR', BITWISE);
/** The largest value, with the smallest index that has it. `MPI_MAXLOC` */
export const MAXLOC = predefined('MAXLOC', TypeClass.Pair);
/** The smallest value, with the smallest index that has it. `MPI_MINLOC` */
export const MINLOC = predefined('MINLOC', TypeClass.Pair);
/** For windows: stores the origin's value. `MPI_REPLACE` */
export const REPLACE = predefined('REPLACE', TypeClass.None);
/** For windows: leaves the target as it is. `MPI_NO_OP` */
export const NO_OP = predefined('NO_OP', TypeClass.None);

function adviceFor(op: Op, type: Datatype): string {
  if (type === FLOAT16) return 'MPI has no arithmetic on Float16Array. Convert it to Float32Array.';
  if (op.accepts === TypeClass.Pair)
    return 'It takes { value, index } or a pair type such as DOUBLE_INT.';
  if (!type.predefined) return 'Predefined ops take only predefined types. Use Op.create.';
  if (type.typeClass === TypeClass.Byte)
    return 'Pass a typed array, so that the elements have a type.';
  if (op.accepts === LOGICAL) return 'It takes booleans and integers.';
  return op.accepts === BITWISE ? 'It takes integers, bigints and bytes.' : 'It takes numbers.';
}

/** For a predefined op that does not take `type`. */
export function failUnsuited(op: Op, type: Datatype): never {
  if (op.accepts === TypeClass.None) fail('MPI_ERR_OP', `${op.label} is only for windows.`);
  return fail('MPI_ERR_OP', `${op.label} is not defined on ${type.label}. ${adviceFor(op, type)}`);
}
