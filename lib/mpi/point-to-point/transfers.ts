/** Sends and receives in general: one function posts every mode and form of each. */
import { native } from '../../core/addon.js';
import { holdOn } from '../../core/buffers/hold.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import type { Witness } from '../../core/buffers/witness.js';
import { Form, frame, Slot } from '../../core/frame.js';
import { outOfLine } from '../../core/out-of-line.js';
import type { Comm } from '../communicators/comm.js';
import { checkDest, checkRecvTag, checkSendTag, checkSource } from '../communicators/ranks.js';
import { NO_STATUS } from '../requests/forms.js';
import { Operation, trackNew } from '../requests/pending.js';
import { PersistentRequest } from '../requests/persistent.js';
import { mustPoll } from '../requests/progress.js';
import { Request } from '../requests/request.js';
import { readStatus, type Status } from '../requests/status.js';

declare module '../../core/addon.js' {
  interface Addon {
    send(data: View): void;
    /** The receive buffer is always the second argument. */
    recv(unused: null, data: View): void;
  }
}

export const enum Mode {
  Standard,
  Buffered,
  Synchronous,
  Ready,
}

export function aimSend(comm: Comm, dest: unknown, tag: unknown, tagName?: string): void {
  frame[Slot.Dest] = checkDest(comm, dest);
  frame[Slot.SendTag] = checkSendTag(comm, tag, tagName);
}

export function aimReceive(comm: Comm, source: unknown, tag: unknown, tagName?: string): void {
  frame[Slot.Source] = checkSource(comm, source);
  frame[Slot.RecvTag] = checkRecvTag(comm, tag, tagName);
}

/** Leaves any request in the frame, and returns what it must hold. */
export const postSend = outOfLine(
  (
    comm: Comm,
    call: string,
    form: Form,
    mode: Mode,
    buffer: unknown,
    dest: number,
    tag: number,
  ) => {
    comm.open(call);
    const data = stage(SEND, buffer);
    aimSend(comm, dest, tag);
    const held = form === Form.Blocking ? null : holdOn(SEND, data);
    frame[Slot.Comm] = comm.id;
    frame[Slot.Form] = form;
    frame[Slot.Mode] = mode;
    native.send(data);
    return held;
  },
);

/** Leaves the status or the request in the frame, and returns what a request must hold. */
export const postReceive = outOfLine(
  (comm: Comm, call: string, form: Form, buffer: unknown, source: number, tag: number) => {
    comm.open(call);
    const data = stage(RECV, buffer);
    aimReceive(comm, source, tag);
    const held = form === Form.Blocking ? null : holdOn(RECV, data);
    frame[Slot.Comm] = comm.id;
    frame[Slot.Form] = form;
    native.recv(null, data);
    return held;
  },
);

/** The request that has just been posted. */
export function requestOn(
  comm: Comm,
  call: string,
  operation: Operation,
  itemSize: number,
  held: Witness | null,
): Request {
  return trackNew(new Request(frame[Slot.Result], call, comm, operation, itemSize, held));
}

/** The status of the blocking receive that has just returned. */
export function receivedStatus(): Status {
  return readStatus(frame, Slot.Status, RECV.itemSize);
}

export function startSend(
  comm: Comm,
  call: string,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): Request {
  const held = postSend(comm, call, Form.Nonblocking, mode, buffer, dest, tag);
  return requestOn(comm, call, Operation.Send, NO_STATUS, held);
}

export const sendBlocking = outOfLine(
  (comm: Comm, call: string, mode: Mode, buffer: unknown, dest: number, tag: number): void => {
    if (mustPoll()) startSend(comm, call, mode, buffer, dest, tag).wait();
    else postSend(comm, call, Form.Blocking, mode, buffer, dest, tag);
  },
);

/** Returns the status if it had to poll, and otherwise leaves that in the frame. */
export const receiveBlocking = outOfLine(
  (comm: Comm, buffer: unknown, source: number, tag: number): Status | undefined => {
    if (!mustPoll()) return void postReceive(comm, 'recv', Form.Blocking, buffer, source, tag);
    const held = postReceive(comm, 'recv', Form.Nonblocking, buffer, source, tag);
    return requestOn(comm, 'recv', Operation.Receive, RECV.itemSize, held).wait();
  },
);

export function sendInit(
  comm: Comm,
  call: string,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): PersistentRequest {
  const held = postSend(comm, call, Form.Persistent, mode, buffer, dest, tag);
  return new PersistentRequest(frame[Slot.Result], Operation.Send, NO_STATUS, held, null);
}

export function receiveInit(
  comm: Comm,
  buffer: unknown,
  source: number,
  tag: number,
): PersistentRequest {
  const held = postReceive(comm, 'recvInit', Form.Persistent, buffer, source, tag);
  return new PersistentRequest(frame[Slot.Result], Operation.Receive, RECV.itemSize, held, null);
}
