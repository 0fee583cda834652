/**
 * The calls that loops are made of, on arrays that have a place, with no step that can be left out:
 * the addon checks ranks and tags, and the call is named only if it fails. Each function returns
 * whether it made the call. If not, nothing has happened, and the general form must follow.
 *
 * Past the first line, none may call a helper unless it fails. V8 would not inline one that was
 * rarely reached while the program started.
 */
import { native } from '../../core/addon.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { restage, stagePlaced } from '../../core/buffers/stage.js';
import type { Witness } from '../../core/buffers/witness.js';
import { frame, Slot } from '../../core/frame.js';
import { gate } from '../../core/gate.js';
import { fail } from '../../errors/errors.js';
import type { Comm } from '../communicators/comm.js';
import { Op } from '../ops/op.js';

declare module '../../core/addon.js' {
  /** Each leaves MPI's code, or `DECLINED`, as the second result. */
  interface Addon {
    expressSend(): void;
    expressIsend(): void;
    expressRecv(): void;
    expressIrecv(): void;
    expressBarrier(): void;
    expressBcast(): void;
    expressAllreduce(): void;
  }
}

const SUCCESS = 0;
const DECLINED = -1;

function isInt(value: unknown): boolean {
  return typeof value === 'number' && (value | 0) === value;
}

function failCall(comm: Comm, call: string): never {
  const result = frame[Slot.SecondResult];
  comm.open(call);
  return fail(...native.describeError(result));
}

export function expressSend(comm: Comm, buffer: unknown, dest: number, tag: number): boolean {
  if (!isInt(dest) || !isInt(tag) || !restage(SEND, buffer) || gate.closed !== 0) return false;
  frame[Slot.Comm] = comm.id;
  frame[Slot.Dest] = dest;
  frame[Slot.SendTag] = tag;
  native.expressSend();
  const result = frame[Slot.SecondResult];
  return result === SUCCESS || (result !== DECLINED && failCall(comm, 'send'));
}

/** Leaves the status in the frame. */
export function expressRecv(comm: Comm, buffer: unknown, source: number, tag: number): boolean {
  if (!isInt(source) || !isInt(tag) || !restage(RECV, buffer) || gate.closed !== 0) return false;
  frame[Slot.Comm] = comm.id;
  frame[Slot.Source] = source;
  frame[Slot.RecvTag] = tag;
  native.expressRecv();
  const result = frame[Slot.SecondResult];
  return result === SUCCESS || (result !== DECLINED && failCall(comm, 'recv'));
}

/** Leaves the request in the frame. Returns what it must hold, or null for false. */
export function expressIsend(
  comm: Comm,
  buffer: unknown,
  dest: number,
  tag: number,
): Witness | null {
  if (!isInt(dest) || !isInt(tag) || !stagePlaced(SEND, buffer) || gate.closed !== 0) return null;
  const held = SEND.place.pinned;
  if (held === null) return null;
  frame[Slot.Comm] = comm.id;
  frame[Slot.Dest] = dest;
  frame[Slot.SendTag] = tag;
  native.expressIsend();
  const result = frame[Slot.SecondResult];
  if (result === SUCCESS) return held;
  return result === DECLINED ? null : failCall(comm, 'isend');
}

/** Leaves the request in the frame. Returns what it must hold, or null for false. */
export function expressIrecv(
  comm: Comm,
  buffer: unknown,
  source: number,
  tag: number,
): Witness | null {
  if (!isInt(source) || !isInt(tag) || !stagePlaced(RECV, buffer) || gate.closed !== 0) return null;
  const held = RECV.place.pinned;
  if (held === null) return null;
  frame[Slot.Comm] = comm.id;
  frame[Slot.Source] = source;
  frame[Slot.RecvTag] = tag;
  native.expressIrecv();
  const result = frame[Slot.SecondResult];
  if (result === SUCCESS) return held;
  return result === DECLINED ? null : failCall(comm, 'irecv');
}

export function expressBarrier(comm: Comm): boolean {
  if (gate.closed !== 0 || comm.duplicating !== null) return false;
  frame[Slot.Comm] = comm.id;
  native.expressBarrier();
  const result = frame[Slot.SecondResult];
  return result === SUCCESS || (result !== DECLINED && failCall(comm, 'barrier'));
}

export function expressBcast(comm: Comm, buffer: unknown, root: number): boolean {
  if (!isInt(root) || !restage(root === comm.shape.rank ? SEND : RECV, buffer)) return false;
  if (gate.closed !== 0 || comm.duplicating !== null) return false;
  frame[Slot.Comm] = comm.id;
  frame[Slot.Root] = root;
  native.expressBcast();
  const result = frame[Slot.SecondResult];
  return result === SUCCESS || (result !== DECLINED && failCall(comm, 'bcast'));
}

export function expressAllreduce(comm: Comm, send: unknown, recv: unknown, op: unknown): boolean {
  if (!(op instanceof Op) || !restage(RECV, recv) || !restage(SEND, send)) return false;
  if (gate.closed !== 0 || comm.duplicating !== null) return false;
  if (SEND.plainKind !== RECV.plainKind || (op.accepts & SEND.type.typeClass) === 0) return false;
  frame[Slot.Comm] = comm.id;
  frame[Slot.Op] = op.id;
  native.expressAllreduce();
  const result = frame[Slot.SecondResult];
  return result === SUCCESS || (result !== DECLINED && failCall(comm, 'allreduce'));
}
