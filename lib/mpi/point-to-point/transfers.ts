/** One function posts every mode and form of a send, and one those of a receive. */
import { native } from '../../core/addon.js';
import { holdOn } from '../../core/buffers/pin.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import type { Witness } from '../../core/buffers/witness.js';
import { Form, frame, Slot } from '../../core/frame.js';
import { outOfLine } from '../../core/out-of-line.js';
import type { Comm } from '../communicators/comm.js';
import { checkDest, checkRecvTag, checkSendTag, checkSource } from '../communicators/ranks.js';
import { NO_STATUS } from '../requests/forms.js';
import { admit } from '../requests/limits.js';
import { pace, paced } from '../requests/pacing.js';
import { Operation, trackNew } from '../requests/pending.js';
import { PersistentRequest } from '../requests/persistent.js';
import { Request, sendTo } from '../requests/request.js';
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

/** Leaves any request in the frame. */
export function postSend(
  comm: Comm,
  form: Form,
  mode: Mode,
  data: View,
  dest: number,
  tag: number,
): void {
  aimSend(comm, dest, tag);
  frame[Slot.Comm] = comm.id;
  frame[Slot.Form] = form | 0;
  frame[Slot.Mode] = mode | 0;
  native.send(data);
}

/** Leaves the status or the request in the frame. */
export function postReceive(comm: Comm, form: Form, data: View, source: number, tag: number): void {
  aimReceive(comm, source, tag);
  frame[Slot.Comm] = comm.id;
  frame[Slot.Form] = form | 0;
  native.recv(null, data);
}

/** The request that has just been posted. */
export function requestOn(
  comm: Comm,
  call: string,
  flags: number,
  unitSize: number,
  held: Witness | null,
): Request {
  return trackNew(new Request(frame[Slot.Result], call, comm, flags, unitSize, held));
}

/** The status of the blocking receive that has just returned. */
export function receivedStatus(): Status {
  return readStatus(frame, Slot.Status, RECV.unitSize);
}

/** No transport needs a rendezvous for this many bytes. */
const SMALL_BYTES = 256;

function sendFlags(mode: Mode, dest: number): number {
  return sendTo(dest, mode !== Mode.Synchronous && SEND.bytes <= SMALL_BYTES);
}

export function startSend(
  comm: Comm,
  call: string,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): Request {
  comm.open(call);
  admit(1);
  if (--pace.credit < 0) return sendPaced(comm, call, mode, buffer, dest, tag);
  return sendNow(comm, call, mode, buffer, dest, tag);
}

const sendPaced = outOfLine(
  (comm: Comm, call: string, mode: Mode, buffer: unknown, dest: number, tag: number): Request =>
    paced(dest, () => sendNow(comm, call, mode, buffer, dest, tag)),
);

function sendNow(
  comm: Comm,
  call: string,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): Request {
  const data = stage(SEND, buffer);
  const held = holdOn(SEND, data);
  postSend(comm, Form.Nonblocking, mode, data, dest, tag);
  return requestOn(comm, call, sendFlags(mode, dest), NO_STATUS, held);
}

export function startReceive(comm: Comm, buffer: unknown, source: number, tag: number): Request {
  comm.open('irecv');
  admit(1);
  const data = stage(RECV, buffer);
  const held = holdOn(RECV, data);
  postReceive(comm, Form.Nonblocking, data, source, tag);
  return requestOn(comm, 'irecv', Operation.Receive, RECV.unitSize, held);
}

export function sendInit(
  comm: Comm,
  call: string,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): PersistentRequest {
  comm.open(call);
  admit(1);
  const data = stage(SEND, buffer);
  const held = holdOn(SEND, data);
  postSend(comm, Form.Persistent, mode, data, dest, tag);
  return new PersistentRequest(frame[Slot.Result], sendFlags(mode, dest), NO_STATUS, held, null);
}

export function receiveInit(
  comm: Comm,
  buffer: unknown,
  source: number,
  tag: number,
): PersistentRequest {
  comm.open('recvInit');
  admit(1);
  const data = stage(RECV, buffer);
  const held = holdOn(RECV, data);
  postReceive(comm, Form.Persistent, data, source, tag);
  return new PersistentRequest(frame[Slot.Result], Operation.Receive, RECV.unitSize, held, null);
}
