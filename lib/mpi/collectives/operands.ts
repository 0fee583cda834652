/** Staging the buffers and the op of a reduction. */
import { allocate, type Allocation } from '../../core/buffers/allocate.js';
import { pin } from '../../core/buffers/pin.js';
import { NOTHING, RECV, SEND } from '../../core/buffers/side.js';
import type { View } from '../../core/buffers/types.js';
import { frame, Slot } from '../../core/frame.js';
import { TypeClass } from '../../core/types/datatype.js';
import { areSynonyms } from '../../core/types/synonyms.js';
import { fail } from '../../errors/errors.js';
import { checkOp } from '../ops/op.js';
import { failUnsuited } from '../ops/predefined.js';
import { stageFlat } from './flat.js';

/** Both sides have been staged. The receive buffer must take `count` items of the other's type. */
export function checkReceive(count: number): void {
  if (RECV.type !== SEND.type && !areSynonyms(RECV.type, SEND.type)) {
    fail(
      'MPI_ERR_TYPE',
      `the send buffer holds ${SEND.type.label}, but the receive buffer ${RECV.type.label}. A reduction has one type.`,
    );
  }
  if (RECV.count < count) {
    fail(
      'MPI_ERR_COUNT',
      `the receive buffer holds ${RECV.contents}, but the result has ${count}. Pass ${count}, or leave it out.`,
    );
  }
}

/** Both sides have been staged. */
export function aimOp(given: unknown, out: View, into: View): void {
  const op = checkOp(given);
  const { type, kind } = out === NOTHING ? RECV : SEND;
  if (op.combine === null) {
    if ((op.accepts & type.typeClass) === TypeClass.None) failUnsuited(op, type);
    frame[Slot.Op] = op.id;
    return;
  }
  // JavaScript will run in the middle of the call.
  pin(out);
  pin(into);
  frame[Slot.Op] = op.bind(op.combine, type, kind);
}

/** Room for the reduction of `send`, or for `share` of its items. */
export function roomForResult(send: unknown, share = (count: number): number => count): Allocation {
  stageFlat(SEND, send);
  return allocate(SEND, SEND.type, share(SEND.count));
}
