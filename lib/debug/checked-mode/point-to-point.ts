/**
 * Sends, receives and probes. Each standard send becomes synchronous, so that a program which
 * relies on buffering stops, and each blocking call becomes a request that is polled.
 */
import type { View } from '../../core/buffers/types.js';
import { PROC_NULL, spell } from '../../core/constants.js';
import { Form, Slot } from '../../core/frame.js';
import { StatusField } from '../../core/status-fields.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import { Mode } from '../../mpi/point-to-point/transfers.js';
import { inWorld, knownComm, type Known } from '../interception/communicators.js';
import { addon, core, frame, intercept } from '../interception/core.js';
import { Use } from './buffers.js';
import { describeCall, origin, originOfObjectReceive, spellEnvelope, type Call } from './calls.js';
import { block, stallOn } from './completion.js';
import { keyOf, Receive, shareWithNativeCode } from './mailbox.js';
import { activity, enroll, Operation, peekUnobserved } from './operations.js';
import { beforePosting } from './ready-sends.js';
import { spellContents } from './terms.js';
import { needMessage, Receiving, Sending, stagedRoom } from './transfers.js';
import { stall, type Wait } from './waiting.js';

/** By native handle: the messages that a probe has matched, and nothing has received yet. */
export const matched = new Map<number, { call: Call; receive: Receive }>();

const spellOut = (): string =>
  `${spellContents(core.SEND)}, dest ${spell(frame[Slot.Dest])}, tag ${frame[Slot.SendTag]}`;
const spellFrom = (): string => spellEnvelope(frame[Slot.Source], frame[Slot.RecvTag]);
const spellIn = (): string => `${spellContents(core.RECV)}, ${spellFrom()}`;

/** Has the addon make a request even for a blocking call. Returns the form that was asked for. */
function unblock(): Form {
  const form: Form = frame[Slot.Form];
  if (form === Form.Blocking) frame[Slot.Form] = Form.Nonblocking;
  return form;
}

/** The next two return the handle of the request that they have made. */
function startSend(comm: Known, call: Call, form: Form, mode: Mode, data: View): number {
  const sending = new Sending(comm, call, mode, data);
  frame[Slot.Mode] = mode === Mode.Buffered ? mode : Mode.Synchronous;
  addon.send(data);
  const id = frame[Slot.Result];
  enroll(id, form, sending);
  return id;
}

function startReceive(comm: Known, call: Call, form: Form, data: View): number {
  const receiving = new Receiving(comm, call, frame[Slot.Source], frame[Slot.RecvTag], data);
  beforePosting();
  addon.recv(null, form === Form.Blocking ? data : receiving.use[0].divert(core.RECV));
  const id = frame[Slot.Result];
  enroll(id, form, receiving);
  return id;
}

/** The checker has no record of a transfer with `PROC_NULL`, which waits for nobody. */
function startExchange(comm: Known, call: Call, form: Form, out: View, into: View): number[] {
  const [source, dest] = [frame[Slot.Source], frame[Slot.Dest]];
  if (source === PROC_NULL) addon.recv(null, into);
  const receiving =
    source === PROC_NULL ? frame[Slot.Result] : startReceive(comm, call, form, into);
  frame[Slot.Mode] = Mode.Standard;
  if (dest === PROC_NULL) addon.send(out);
  const sending =
    dest === PROC_NULL ? frame[Slot.Result] : startSend(comm, call, form, Mode.Standard, out);
  return [receiving, sending];
}

/** Gives the addon the chance to refuse the buffers, before either half has been started. */
function checkBounds(out: View, into: View): void {
  const [source, dest] = [frame[Slot.Source], frame[Slot.Dest]];
  const form = frame[Slot.Form];
  frame[Slot.Source] = frame[Slot.Dest] = PROC_NULL;
  frame[Slot.Form] = Form.Blocking;
  addon.sendrecv(out, into);
  [frame[Slot.Source], frame[Slot.Dest], frame[Slot.Form]] = [source, dest, form];
}

function send(data: View): void {
  const comm = knownComm(frame[Slot.Comm]);
  if (comm === undefined || frame[Slot.Dest] === PROC_NULL) return addon.send(data);
  const call = describeCall(spellOut(), comm, origin(send));
  const form = unblock();
  const id = startSend(comm, call, form, frame[Slot.Mode], data);
  if (form === Form.Blocking) block(call, id);
}

function recv(_: null, data: View): void {
  const comm = knownComm(frame[Slot.Comm]);
  if (comm === undefined || frame[Slot.Source] === PROC_NULL) return addon.recv(null, data);
  const call = describeCall(spellIn(), comm, origin(recv));
  const form = unblock();
  const id = startReceive(comm, call, form, data);
  if (form === Form.Blocking) block(call, id);
}

function sendrecv(out: View, into: View): void {
  const comm = knownComm(frame[Slot.Comm]);
  if (comm === undefined) return addon.sendrecv(out, into);
  const call = describeCall(`sends ${spellOut()}; receives ${spellIn()}`, comm, origin(sendrecv));
  const hasBoth = frame[Slot.Source] !== PROC_NULL && frame[Slot.Dest] !== PROC_NULL;
  const [sent, received] = [
    new Use(core.SEND, out, false, call),
    new Use(core.RECV, into, true, call),
  ];
  // The addon refuses these before it starts either half.
  if (hasBoth && sent.overlaps(received)) return addon.sendrecv(out, into);
  checkBounds(out, into);
  const form = unblock();
  const ids = startExchange(comm, call, form, out, into);
  if (form === Form.Blocking) block(call, ...ids);
  else [frame[Slot.Result], frame[Slot.SecondResult]] = ids;
}

function sendrecvReplace(_: null, data: View): void {
  if (knownComm(frame[Slot.Comm]) === undefined) return addon.sendrecvReplace(null, data);
  const { SEND, RECV } = core;
  SEND.unplace(RECV.framedCount, RECV.offset);
  SEND.setType(RECV.kind, RECV.type);
  SEND.count = RECV.count;
  SEND.strided = RECV.strided;
  const { buffer, byteOffset, byteLength } = data;
  sendrecv(new Uint8Array(buffer.slice(byteOffset, byteOffset + byteLength)), data);
}

/** The probe that is staged in the frame. */
function probing(comm: Known): Wait {
  const call = describeCall(spellFrom(), comm);
  const need = needMessage(comm, call, frame[Slot.Source], frame[Slot.RecvTag]);
  return { call, all: true, needs: () => [need] };
}

function look(comm: Known | undefined, probe: () => void): boolean {
  if (comm === undefined || frame[Slot.Source] === PROC_NULL) {
    probe();
    return false;
  }
  const blocking = unblock() === Form.Blocking;
  for (probe(); blocking && frame[Slot.Result] < 0; probe()) stall(() => probing(comm));
  if (frame[Slot.Result] < 0) return false;
  activity.count++;
  peekUnobserved();
  return true;
}

function mprobe(): void {
  const comm = knownComm(frame[Slot.Comm]);
  if (!look(comm, addon.mprobe) || comm === undefined) return;
  const source = inWorld(comm, frame[Slot.Status + StatusField.Source]);
  const tag = frame[Slot.Status + StatusField.Tag];
  const receive = new Receive(comm.key, keyOf(comm.key, source, tag), null);
  matched.set(frame[Slot.Result], { call: describeCall(spellFrom(), comm), receive });
  receive.arrive(source, tag);
}

function mrecv(_: null, data: View): void {
  const id = frame[Slot.Item];
  const message = matched.get(id);
  if (message === undefined) return addon.mrecv(null, data);
  const call = describeCall(spellContents(core.RECV), undefined, origin(mrecv));
  const use = new Use(core.RECV, data, true, call);
  message.receive.offer(stagedRoom(call));
  use.checkUnused();
  addon.mrecv(null, data);
  matched.delete(id);
  if (frame[Slot.Form] === Form.Blocking) return;
  enroll(frame[Slot.Result], Form.Nonblocking, new Operation(call, [use]));
}

function receiveUnbounded(id: number, source: number, tag: number): number | null {
  const region = addon.receiveUnbounded(id, source, tag);
  const comm = knownComm(id);
  if (region === null || comm === undefined) return region;
  const call = describeCall(
    spellEnvelope(source, tag),
    comm,
    originOfObjectReceive(core.context.subject as Comm, source, tag),
  );
  const receiving = new Receiving(comm, call, source, tag, null);
  enroll(frame[Slot.Result], Form.Nonblocking, receiving);
  receiving.owed = false;
  return region;
}

export function watchPointToPoint(): void {
  core.progress.onStall = (wanted) => {
    if (wanted !== 'probe') return stallOn(wanted.requests, wanted.all);
    const comm = knownComm(frame[Slot.Comm]);
    if (comm) stall(() => ({ ...probing(comm), movesObjects: true }));
  };
  intercept(() => ({
    send,
    recv,
    sendrecv,
    sendrecvReplace,
    probe: () => void look(knownComm(frame[Slot.Comm]), addon.probe),
    mprobe,
    mrecv,
    receiveUnbounded,
    commToFortran(id) {
      const comm = knownComm(id);
      if (comm) shareWithNativeCode(comm);
      return addon.commToFortran(id);
    },
  }));
}
