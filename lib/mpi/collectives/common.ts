/** What the collectives share. */
import type { Length } from '../../core/arguments.js';
import { RECV, SEND, type Side } from '../../core/buffers/side.js';
import { isStaged, NoArray, stageNothing } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { IN_PLACE } from '../../core/constants.js';
import { Form, frame, Slot } from '../../core/frame.js';
import { outOfLine } from '../../core/out-of-line.js';
import { areAlike } from '../../core/types/datatype.js';
import { fail, type ErrorCode } from '../../errors/errors.js';
import type { Comm } from '../communicators/comm.js';
import { checkRoot } from '../communicators/ranks.js';
import { Completion } from '../requests/batch.js';
import { launched, NO_STATUS, type Launched } from '../requests/forms.js';
import { admit } from '../requests/limits.js';
import { advanceOne, Operation } from '../requests/pending.js';
import { PersistentRequest, relayOnFinish } from '../requests/persistent.js';
import { progress } from '../requests/progress.js';
import type { Request } from '../requests/request.js';
import { flatCopies, relayFor, stageFlat } from './flat.js';

/** Begins a blocking collective. */
export function openBlocking(comm: Comm, call: string): void {
  progress.beforeBlocking?.(comm);
  if (comm.duplicating !== null) finishDuplicating(comm, comm.duplicating);
  comm.open(call);
}

/** Begins a nonblocking collective. */
export function openNonblocking(comm: Comm, call: string): void {
  comm.open(call);
  admit(1);
}

/** Nonblocking collectives may be held back behind an `idup`, and none may overtake them. */
function finishDuplicating(comm: Comm, request: Request): void {
  while (!request.finished) advanceOne(Completion.WaitAll, request);
  comm.duplicating = null;
}

export function aimRoot(comm: Comm, root: unknown): number {
  return (frame[Slot.Root] = checkRoot(comm, root));
}

export function done<F extends Form>(form: F, out: View, into: View): Launched<F> {
  const isOver = form === Form.Blocking && !flatCopies.isAnyMade;
  return (isOver ? undefined : follow(form, out, into)) as Launched<F>;
}

const follow = outOfLine((form: Form, out: View, into: View): Launched<Form> => {
  const request = launched(form, Operation.Other, NO_STATUS, out, into);
  if (flatCopies.isAnyMade) copyBack(request, out, into);
  return request;
});

function copyBack(request: Launched<Form>, out: View, into: View): void {
  const relay = relayFor(out, into, request !== undefined);
  if (relay === null) return;
  if (request === undefined) relay.afterFinish();
  else if (request instanceof PersistentRequest) request.relay = relay;
  else relayOnFinish(request, relay);
}

class PerPeer implements Length {
  declare readonly length: number;
  declare readonly isRemote: boolean;

  constructor({ shape }: Comm) {
    this.length = shape.peers;
    this.isRemote = shape.inter;
  }

  get because(): string {
    return `the ${this.isRemote ? 'remote group' : 'communicator'} has ${ranks(this.length)}`;
  }

  get code(): ErrorCode {
    return 'MPI_ERR_COUNT';
  }
}

/** For a list with an entry for each rank that can be addressed. */
export function perPeer(comm: Comm): Length {
  return new PerPeer(comm);
}

export function ranks(count: number): string {
  return count === 1 ? '1 rank' : `${count} ranks`;
}

/** Whether `buffer` is `IN_PLACE`, where this rank's call may have that. */
export function isInPlace(comm: Comm, buffer: unknown): boolean {
  if (buffer !== IN_PLACE) return false;
  if (comm.shape.inter) fail('MPI_ERR_BUFFER', 'an intercommunicator does not take IN_PLACE.');
  return true;
}

/** Stages a side that may be ignored on this rank, or else, if `mayBeInPlace`, be `IN_PLACE`. */
export function stageSide(
  comm: Comm,
  side: Side,
  buffer: unknown,
  used: boolean,
  mayBeInPlace: boolean,
): View {
  if (!used) return stageNothing(side, NoArray.Ignored);
  return isStaged(side, buffer) ? buffer : stageUsed(comm, side, buffer, mayBeInPlace);
}

const stageUsed = outOfLine((comm: Comm, side: Side, buffer: unknown, mayBeInPlace: boolean) =>
  mayBeInPlace && isInPlace(comm, buffer)
    ? stageNothing(side, NoArray.InPlace)
    : stageFlat(side, buffer),
);

/** Numbers of one kind must not arrive as another, whose bits they are not. */
export function checkSameElements(): void {
  const [from, to] = [SEND.type.base, RECV.type.base];
  if (from === to || from === null || to === null || areAlike(from, to)) return;
  fail('MPI_ERR_TYPE', `the send buffer holds ${from.label}, but the receive buffer ${to.label}.`);
}

/**
 * The buffer of a rank that passes `PROC_NULL` as the root, and none of its own. It is not empty,
 * because libraries skip an empty collective, and would then number the later ones differently.
 */
export const BYSTANDER = new Int32Array(1);
