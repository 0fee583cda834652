/** The op and the element type of an atomic access. */
import { frame, Slot } from '../../core/frame.js';
import { TypeClass, type Datatype } from '../../core/types/datatype.js';
import { fail } from '../../errors/errors.js';
import { checkOp } from '../ops/op.js';
import { failUnsuited } from '../ops/predefined.js';
import { TargetSlot } from './target.js';

/** The one predefined type that the target and a buffer must both be built from. */
export function elementOf({ base }: Datatype, buffer: Datatype): Datatype {
  if (base === null || buffer.base === null) {
    fail('MPI_ERR_TYPE', 'an atomic access needs types that are built from one predefined type.');
  }
  if (base !== buffer.base) {
    fail('MPI_ERR_TYPE', `the target holds ${base.label}, but a buffer ${buffer.base.label}.`);
  }
  return base;
}

export function aimOp(given: unknown, element: Datatype): void {
  const op = checkOp(given);
  if (op.combine !== null) fail('MPI_ERR_OP', 'a window takes only predefined ops, such as SUM.');
  // REPLACE and NO_OP name no class of types, and take all.
  if (op.accepts !== TypeClass.None && (op.accepts & element.typeClass) === TypeClass.None) {
    failUnsuited(op, element);
  }
  frame[Slot.Op] = op.id;
  frame[TargetSlot.ElementType] = element.id;
}
