/**
 * Blocking calls that poll, because other work must go on meanwhile (see requests/progress.ts).
 * They are nonblocking ones underneath, but like any blocking call take every array and pin none.
 */
import { failDetached } from '../../core/buffers/describe.js';
import {
  bufferOf,
  byteLengthOf,
  canChangeLength,
  offsetOf,
} from '../../core/buffers/intrinsics.js';
import { lent } from '../../core/buffers/pin.js';
import { RECV, SEND, type Side } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { witnessOf } from '../../core/buffers/witness.js';
import { Form } from '../../core/frame.js';
import { outOfLine } from '../../core/out-of-line.js';
import type { Comm } from '../communicators/comm.js';
import { NO_STATUS } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import type { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import { postReceive, postSend, requestOn, type Mode } from './transfers.js';

export function bytesOf(view: View): Uint8Array {
  return new Uint8Array(bufferOf.call(view), offsetOf.call(view), byteLengthOf.call(view));
}

/** The array that `side` has staged, or a copy of one that could shrink, staged in its place. */
export function steady(side: Side, view: View): View {
  if (!canChangeLength(bufferOf.call(view))) return view;
  side.unplace(side.framedCount, side.offset);
  return bytesOf(view).slice();
}

function waitOrCancel(request: Request): Status {
  try {
    return request.wait();
  } catch (error) {
    if (request.finished || request.operation !== Operation.Receive) throw error;
    // No receive may stay posted on an array that the caller takes for free.
    request.cancel();
    const status = request.wait();
    if (status.cancelled) throw error;
    return status;
  }
}

/**
 * Makes a request on the steady arrays `out` and `into`, the latter made of `target`, and waits for
 * it. They are lent first, since tracking a request may complete others, and run their handlers.
 */
export function waitLending(track: () => Request, out: View, into: View, target: View): Status {
  const { views } = lent;
  lent.views = [...views, out, into];
  try {
    return waitOrCancel(track());
  } finally {
    lent.views = views;
    if (into !== target) {
      if (byteLengthOf.call(target) < into.byteLength) failDetached(RECV.name);
      bytesOf(target).set(into as Uint8Array);
    }
  }
}

export const sendPolling = outOfLine(
  (comm: Comm, call: string, mode: Mode, buffer: unknown, dest: number, tag: number): void => {
    const data = steady(SEND, stage(SEND, buffer));
    postSend(comm, Form.Nonblocking, mode, data, dest, tag);
    waitLending(
      () => requestOn(comm, call, Operation.Send, NO_STATUS, witnessOf(data)),
      data,
      data,
      data,
    );
  },
);

export const receivePolling = outOfLine(
  (comm: Comm, buffer: unknown, source: number, tag: number): Status => {
    const target = stage(RECV, buffer);
    const data = steady(RECV, target);
    postReceive(comm, Form.Nonblocking, data, source, tag);
    const track = (): Request =>
      requestOn(comm, 'recv', Operation.Receive, RECV.unitSize, witnessOf(data));
    return waitLending(track, data, data, target);
  },
);
