/** Staging the buffers and the op of a reduction. */
import { allocate, type Allocation } from '../../core/buffers/allocate.js';
import { pin } from '../../core/buffers/pin.js';
import { NOTHING, RECV, SEND, type Side } from '../../core/buffers/side.js';
import type { View } from '../../core/buffers/types.js';
import { frame, Slot } from '../../core/frame.js';
import { outOfLine } from '../../core/out-of-line.js';
import { TypeClass } from '../../core/types/datatype.js';
import { areSynonyms } from '../../core/types/synonyms.js';
import { fail } from '../../errors/errors.js';
import { checkOp, type Op } from '../ops/op.js';
import { failUnsuited } from '../ops/predefined.js';
import { stageFlat } from './flat.js';

/** Both sides have been staged. The receive buffer must take `count` items of the other's type. */
export function checkReceive(count: number): void {
  if (RECV.type !== SEND.type || RECV.count < count) checkUnlikeReceive(count);
}

function checkUnlikeReceive(count: number): void {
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
  const side = out === NOTHING ? RECV : SEND;
  const isReady = op.combine === null && (op.accepts & side.type.typeClass) !== TypeClass.None;
  frame[Slot.Op] = isReady ? op.id : bindOp(op, side, out, into) | 0;
}

const bindOp = outOfLine((op: Op, { type, kind }: Side, out: View, into: View): number => {
  if (op.combine === null) failUnsuited(op, type);
  // JavaScript will run in the middle of the call.
  pin(out);
  pin(into);
  return op.bind(op.combine, type, kind);
});

/** Room for the reduction of `send`, or for `share` of its items. */
export function roomForResult(send: unknown, share = (count: number): number => count): Allocation {
  stageFlat(SEND, send);
  return allocate(SEND, SEND.type, share(SEND.count));
}
