/** Times each call to the addon that communicates, and notes the two ends of each message. */
import { performance } from 'node:perf_hooks';
import type { Addon } from '../../core/addon.js';
import type { Side } from '../../core/buffers/side.js';
import { PROC_NULL } from '../../core/constants.js';
import { BufferField, Form, Slot } from '../../core/frame.js';
import { bytesIn, isCancelled, StatusField } from '../../core/status-fields.js';
import { Completion, Row } from '../../mpi/requests/batch.js';
import { COLLECTIVES } from '../interception/collectives.js';
import { isRoot, knownComm, type Known } from '../interception/communicators.js';
import { core, frame, intercept, interceptEach, keysOf, namesLike } from '../interception/core.js';
import { outer, ownerOf, trackOutermost, type Outer } from '../interception/outermost.js';
import { Kind, type Recorder } from './recorder.js';

/** A send, a receive or a collective that outlives the call that made it. */
interface Transfer {
  readonly comm: Known | undefined;
  readonly receives: boolean;
  /** A send's destination in the world, or -1. */
  readonly dest: number;
  readonly tag: number;
  readonly sent: number;
  readonly received: number;
  /** Of a receive: its place among all receives, as they were posted. */
  order: number;
}

/** The other functions that may wait for another rank, or move data. */
const OTHERS =
  /^(win|file|comm(Dup|Idup|Create|Split|Spawn|Accept|Connect|Join|Disconnect)|intercomm|cart(Create|Sub)|(g|distG)raphCreate|buffer(Detach|Flush))/;

let recorder: Recorder;
let receivesPosted = 0;
/** By native handle. */
const transfers: (Transfer | undefined)[] = [];

/** The call under way. */
let [began, sent, received, peer, tag] = [0, 0, 0, -1, -1];

function begin(): void {
  sent = received = 0;
  peer = tag = -1;
  began = performance.now();
}

/** The program's call in which the latest step was made, and its row in the recorder, or -1. */
let latest: Outer | null = null;
let latestRow = -1;

/** The name for a step of work that goes on in the background, if this is one. */
function backgroundName(): string | undefined {
  const owner = ownerOf(core.context.subject);
  return owner?.name ?? (core.progress.running ? 'objects (awaited)' : undefined);
}

/** That of a file is followed by its path. */
function outerName(): string {
  const { call } = core.context;
  return outer === null || call === outer.name || call.startsWith(`${outer.name} `)
    ? call
    : outer.name;
}

/** The steps of one call of the program's count as one call, and make one slice. */
function end(comm?: Known, isShown = true, isPoll = false): void {
  const now = performance.now();
  const background = backgroundName();
  const call = background === undefined ? outer : null;
  const name = background ?? (isPoll && call === null ? 'test' : outerName());
  const isFirstStep = call === null || call !== latest;
  if (isFirstStep && call !== null) [latest, latestRow] = [call, -1];
  const totals = recorder.totalsOf(name);
  if (isFirstStep) totals.calls++;
  totals.milliseconds += now - began;
  totals.sent += sent;
  totals.received += received;
  if (!isShown) return;
  const bytes = sent + received;
  if (!isFirstStep && latestRow >= 0) return recorder.extend(latestRow, now, bytes);
  const row = recorder.add(
    Kind.Call,
    began,
    now,
    name,
    comm?.label ?? null,
    call?.isOpaque ? -1 : peer,
    tag,
    bytes,
  );
  if (call !== null) latestRow = row;
}

function depart(transfer: Transfer): void {
  sent += transfer.sent;
  received += transfer.received;
  if (transfer.receives) transfer.order = receivesPosted++;
  if (transfer.comm === undefined || transfer.dest < 0) return;
  recorder.add(Kind.Departure, began, 0, transfer.comm.key, null, transfer.dest, transfer.tag, 0);
}

function arrive(comm: Known | undefined, order: number, status: Int32Array, at: number): void {
  const source = status[at + StatusField.Source];
  if (source < 0 || isCancelled(status, at)) return;
  received += bytesIn(status, at);
  if (comm === undefined) return;
  const label = status[at + StatusField.Tag];
  recorder.add(
    Kind.Arrival,
    performance.now(),
    order,
    comm.key,
    null,
    comm.peers[source],
    label,
    0,
  );
}

function stagedSend(comm: Known | undefined, side: Side): Transfer {
  const rank = frame[Slot.Dest];
  [peer, tag] = [comm?.peers[rank] ?? -1, frame[Slot.SendTag]];
  const bytes = rank === PROC_NULL ? 0 : side.bytes;
  return { comm, receives: false, dest: peer, tag, sent: bytes, received: 0, order: 0 };
}

function stagedReceive(comm: Known | undefined): Transfer {
  return { comm, receives: true, dest: -1, tag: -1, sent: 0, received: 0, order: 0 };
}

function launch(transfer: Transfer, form: Form, result = Slot.Result): void {
  if (form !== Form.Persistent) depart(transfer);
  if (form !== Form.Blocking) transfers[frame[result]] = transfer;
  else if (transfer.receives) arrive(transfer.comm, transfer.order, frame, Slot.Status);
  if (form === Form.Blocking && transfer.receives && peer < 0) {
    peer = transfer.comm?.peers[frame[Slot.Status + StatusField.Source]] ?? -1;
    tag = frame[Slot.Status + StatusField.Tag];
  }
}

/** Wraps a call that reads the frame. Its form is noted first, for checked mode may change it. */
function timed<Args extends unknown[]>(
  call: (...args: Args) => void,
  after: (comm: Known | undefined, form: Form) => void,
): (...args: Args) => void {
  return (...args) => {
    const form: Form = frame[Slot.Form];
    const comm = knownComm(frame[Slot.Comm]);
    begin();
    call(...args);
    after(comm, form);
    end(comm);
  };
}

function probe(look: () => void, claims: boolean): void {
  const comm = knownComm(frame[Slot.Comm]);
  begin();
  look();
  const found = frame[Slot.Result] >= 0;
  if (found && claims) arrive(comm, receivesPosted++, frame, Slot.Status);
  end(comm, found);
}

function tracePointToPoint(inner: Addon): Partial<Addon> {
  return {
    send: timed(inner.send, (comm, form) => launch(stagedSend(comm, core.SEND), form)),
    recv: timed(inner.recv, (comm, form) => launch(stagedReceive(comm), form)),
    sendrecv: timed(inner.sendrecv, (comm, form) => {
      launch(stagedSend(comm, core.SEND), form, Slot.SecondResult);
      launch(stagedReceive(comm), form);
    }),
    sendrecvReplace: timed(inner.sendrecvReplace, (comm, form) => {
      launch(stagedSend(comm, core.RECV), form);
      launch(stagedReceive(comm), form);
    }),
    mrecv: timed(inner.mrecv, () => undefined),
    probe: () => probe(inner.probe, false),
    mprobe: () => probe(inner.mprobe, true),
    receiveUnbounded(id, source, label) {
      const region = inner.receiveUnbounded(id, source, label);
      if (region !== null) launch(stagedReceive(knownComm(id)), Form.Nonblocking);
      return region;
    },
  };
}

/** By native handle. */
const persistent = new Set<number>();

function traceRequests(inner: Addon): Partial<Addon> {
  return {
    start() {
      begin();
      inner.start();
      const batch = core.batchFor(1);
      for (let i = 0; i < frame[Slot.Result]; i++) {
        const transfer = transfers[batch[i]];
        persistent.add(batch[i]);
        if (transfer) depart(transfer);
      }
      end();
    },
    complete() {
      const isTest = frame[Slot.Mode] === Completion.TestSome;
      begin();
      inner.complete();
      const batch = core.batchFor(1);
      for (let at = 0; at < frame[Slot.Result] * Row.Length; at += Row.Length) {
        const id = batch[at + Row.Request];
        const transfer = transfers[id];
        if (transfer?.receives) arrive(transfer.comm, transfer.order, batch, at);
        if (!persistent.has(id)) transfers[id] = undefined;
      }
      // The tests of an awaited request belong to no call of the program's.
      end(undefined, frame[Slot.Result] > 0, isTest);
    },
    requestFree(id) {
      inner.requestFree(id);
      persistent.delete(id);
      transfers[id] = undefined;
    },
  };
}

const bytesOf = (side: Side): number => (frame[side.slot + BufferField.Type] < 0 ? 0 : side.bytes);

function traceCollectives(): void {
  interceptEach(keysOf(COLLECTIVES), (inner, name) =>
    timed(inner, (comm, form) => {
      let [out, into] = name === 'barrier' ? [0, 0] : [bytesOf(core.SEND), bytesOf(core.RECV)];
      if (name === 'bcast') [out, into] = comm && isRoot(comm) ? [into, 0] : [0, into];
      launch(
        { comm, receives: false, dest: -1, tag: -1, sent: out, received: into, order: 0 },
        form,
      );
    }),
  );
}

function traceOthers(): void {
  interceptEach(namesLike(OTHERS), (inner, name) => (...args) => {
    begin();
    const result = inner(...args);
    if (ArrayBuffer.isView(args[0]) && !name.includes('read')) sent = bytesOf(core.SEND);
    if (ArrayBuffer.isView(args[1]) && !name.includes('write')) received = bytesOf(core.RECV);
    end();
    return result;
  });
}

export function traceCalls(into: Recorder): void {
  recorder = into;
  trackOutermost();
  intercept(tracePointToPoint);
  intercept(traceRequests);
  traceCollectives();
  traceOthers();
}
