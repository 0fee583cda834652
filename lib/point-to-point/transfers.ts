/**
 * Sends and receives. Each form has a function of its own, short enough for V8 to inline whole:
 * every call that it leaves costs a hundredth of a message's latency.
 */
import { native } from '../addon.js';
import { holdOn, pinStaged, RECV, SEND, stage } from '../buffers/stage.js';
import type { View } from '../buffers/types.js';
import type { Witness } from '../buffers/witness.js';
import type { Comm } from '../communicators/comm.js';
import {
  arePlain,
  checkDest,
  checkRecvTag,
  checkSendTag,
  checkSource,
} from '../communicators/ranks.js';
import { ANY_SOURCE, ANY_TAG } from '../constants.js';
import { context } from '../errors.js';
import { Form, frame, Slot } from '../frame.js';
import { outOfLine } from '../out-of-line.js';
import { launched, NO_STATUS } from '../requests/forms.js';
import { Operation, trackNew } from '../requests/pending.js';
import type { PersistentRequest } from '../requests/persistent.js';
import { mustPoll } from '../requests/progress.js';
import { Request } from '../requests/request.js';
import { readStatus, type Status } from '../requests/status.js';

declare module '../addon.js' {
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

function aimOut(comm: Comm, form: Form, mode: Mode, dest: number, tag: number): void {
  if (!arePlain(comm, dest, tag)) aimSend(comm, dest, tag);
  frame[Slot.Comm] = comm.id;
  frame[Slot.Form] = form;
  frame[Slot.Dest] = dest;
  frame[Slot.SendTag] = tag;
  frame[Slot.Mode] = mode;
}

function aimIn(comm: Comm, form: Form, source: number, tag: number): void {
  if (!arePlain(comm, source === ANY_SOURCE ? 0 : source, tag === ANY_TAG ? 0 : tag))
    aimReceive(comm, source, tag);
  frame[Slot.Comm] = comm.id;
  frame[Slot.Form] = form;
  frame[Slot.Source] = source;
  frame[Slot.RecvTag] = tag;
}

function requestOn(
  comm: Comm,
  operation: Operation,
  itemSize: number,
  held: Witness | null,
): Request {
  const id = frame[Slot.Result];
  return trackNew(new Request(id, context.call, comm, operation, itemSize, held));
}

export function startSend(
  comm: Comm,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): Request {
  const data = stage(SEND, buffer);
  aimOut(comm, Form.Nonblocking, mode, dest, tag);
  const held = holdOn(SEND, data);
  native.send(data);
  return requestOn(comm, Operation.Send, NO_STATUS, held);
}

export function startReceive(comm: Comm, buffer: unknown, source: number, tag: number): Request {
  const data = stage(RECV, buffer);
  aimIn(comm, Form.Nonblocking, source, tag);
  const held = holdOn(RECV, data);
  native.recv(null, data);
  return requestOn(comm, Operation.Receive, RECV.itemSize, held);
}

const sendPolling = outOfLine((...args: Parameters<typeof startSend>) => startSend(...args).wait());
const receivePolling = outOfLine((...args: Parameters<typeof startReceive>) =>
  startReceive(...args).wait(),
);

export function sendBlocking(
  comm: Comm,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): void {
  if (mustPoll()) return void sendPolling(comm, mode, buffer, dest, tag);
  const data = stage(SEND, buffer);
  aimOut(comm, Form.Blocking, mode, dest, tag);
  native.send(data);
}

/** The status of the blocking receive that has just returned. */
export function receivedStatus(): Status {
  return readStatus(frame, Slot.Status, RECV.itemSize);
}

export function receiveBlocking(comm: Comm, buffer: unknown, source: number, tag: number): Status {
  if (mustPoll()) return receivePolling(comm, buffer, source, tag);
  const data = stage(RECV, buffer);
  aimIn(comm, Form.Blocking, source, tag);
  native.recv(null, data);
  return receivedStatus();
}

export function setUpSend(
  comm: Comm,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): PersistentRequest {
  const data = stage(SEND, buffer);
  aimOut(comm, Form.Persistent, mode, dest, tag);
  pinStaged(data);
  native.send(data);
  return launched(Form.Persistent, Operation.Send, NO_STATUS, data);
}

export function setUpReceive(
  comm: Comm,
  buffer: unknown,
  source: number,
  tag: number,
): PersistentRequest {
  const data = stage(RECV, buffer);
  aimIn(comm, Form.Persistent, source, tag);
  pinStaged(data);
  native.recv(null, data);
  return launched(Form.Persistent, Operation.Receive, RECV.itemSize, data);
}
