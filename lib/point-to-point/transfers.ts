/** Sends and receives: one function for every mode and form of each. */
import { native } from '../addon.js';
import { isStaged, NOTHING, RECV, SEND, stage, stagePinned } from '../buffers/stage.js';
import type { View } from '../buffers/types.js';
import type { Comm } from '../communicators/comm.js';
import {
  arePlain,
  checkDest,
  checkRecvTag,
  checkSendTag,
  checkSource,
} from '../communicators/ranks.js';
import { ANY_SOURCE, ANY_TAG } from '../constants.js';
import { Form, frame, Slot } from '../frame.js';
import { aim, launched, NO_STATUS, type Launched } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import { mustPoll, progress } from '../requests/progress.js';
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

export function send<F extends Form>(
  comm: Comm,
  form: F,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): Launched<F> {
  const data = form === Form.Blocking ? stage(SEND, buffer) : stagePinned(SEND, buffer);
  aimSend(comm, dest, tag);
  frame[Slot.Mode] = mode;
  aim(comm.id, form, NOTHING);
  native.send(data);
  return launched(form, Operation.Send, NO_STATUS, data);
}

export function sendBlocking(
  comm: Comm,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): void {
  // The usual call in a loop, spelled out: V8 inlines only so much, and each call that it leaves
  // costs a hundredth of a message's latency.
  if (isStaged(SEND, buffer) && arePlain(comm, dest, tag) && progress.hook === null) {
    frame[Slot.Comm] = comm.id;
    frame[Slot.Form] = Form.Blocking;
    frame[Slot.Dest] = dest;
    frame[Slot.SendTag] = tag;
    frame[Slot.Mode] = mode;
    native.send(buffer);
  } else if (mustPoll()) {
    send(comm, Form.Nonblocking, mode, buffer, dest, tag).wait();
  } else {
    send(comm, Form.Blocking, mode, buffer, dest, tag);
  }
}

export function receive<F extends Form>(
  comm: Comm,
  form: F,
  buffer: unknown,
  source: number,
  tag: number,
): Launched<F> {
  const data = form === Form.Blocking ? stage(RECV, buffer) : stagePinned(RECV, buffer);
  const itemSize = RECV.type.layout.size;
  aimReceive(comm, source, tag);
  aim(comm.id, form, NOTHING);
  native.recv(null, data);
  return launched(form, Operation.Receive, itemSize, data);
}

/** The status of the blocking receive that has just returned. */
export function receivedStatus(): Status {
  return readStatus(frame, Slot.Status, RECV.type.layout.size);
}

export function receiveBlocking(comm: Comm, buffer: unknown, source: number, tag: number): Status {
  // Spelled out, as in sendBlocking.
  if (
    isStaged(RECV, buffer) &&
    arePlain(comm, source === ANY_SOURCE ? 0 : source, tag === ANY_TAG ? 0 : tag) &&
    progress.hook === null
  ) {
    frame[Slot.Comm] = comm.id;
    frame[Slot.Form] = Form.Blocking;
    frame[Slot.Source] = source;
    frame[Slot.RecvTag] = tag;
    native.recv(null, buffer);
  } else if (mustPoll()) {
    return receive(comm, Form.Nonblocking, buffer, source, tag).wait();
  } else {
    receive(comm, Form.Blocking, buffer, source, tag);
  }
  return receivedStatus();
}
