/** The op and the element type of an atomic access. */
import { FORGOTTEN, type Side } from '../../core/buffers/side.js';
import { frame, Slot } from '../../core/frame.js';
import { outOfLine } from '../../core/out-of-line.js';
import { TypeClass, type Datatype } from '../../core/types/datatype.js';
import { areSynonyms } from '../../core/types/synonyms.js';
import { fail } from '../../errors/errors.js';
import { builtFrom, elementsOf } from '../datatypes/elements.js';
import { checkOp } from '../ops/op.js';
import { failUnsuited } from '../ops/predefined.js';
import { TargetSlot } from './target.js';

/** The one predefined type that `type` is built from, under any of its names. */
function elementOf(type: Datatype): Datatype {
  const [first = null, ...others] = elementsOf(type);
  if (first !== null && others.every((other) => other && areSynonyms(first, other))) return first;
  return fail(
    'MPI_ERR_TYPE',
    'an atomic access needs types that are built from one predefined type.',
  );
}

export function checkElement(element: Datatype, buffer: Datatype): void {
  const own = elementOf(buffer);
  if (areSynonyms(element, own)) return;
  fail('MPI_ERR_TYPE', `the target holds ${element.label}, but a buffer ${own.label}.`);
}

/**
 * Returns the predefined type that the target and the buffer of `side` must both be built from.
 * Libraries take `INT` and `INT32` for two types, so both are staged anew under one name.
 */
export function aimElement(target: Datatype, side: Side): Datatype | null {
  if (side.bytes === 0) return null;
  const { base } = target;
  return base !== null && base === side.type.base ? base : aimSynonym(target, side);
}

const aimSynonym = outOfLine((target: Datatype, side: Side): Datatype => {
  const element = elementOf(target);
  checkElement(element, side.type);
  frame[TargetSlot.Type] = builtFrom(target, element).id;
  side.setType(side.kind, builtFrom(side.type, element));
  side.view = FORGOTTEN;
  return element;
});

/** An access of no items has no `element` that the op must suit. */
export function aimOp(given: unknown, element: Datatype | null): void {
  const op = checkOp(given);
  if (op.combine !== null) fail('MPI_ERR_OP', 'a window takes only predefined ops, such as SUM.');
  if (element === null) return;
  // REPLACE and NO_OP name no class of types, and take all.
  if (op.accepts !== TypeClass.None && (op.accepts & element.typeClass) === TypeClass.None) {
    failUnsuited(op, element);
  }
  frame[Slot.Op] = op.id;
  frame[TargetSlot.ElementType] = element.id;
}
