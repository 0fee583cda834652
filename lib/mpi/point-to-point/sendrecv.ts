/** A send and a receive in one call, which cannot deadlock in a ring. */
import { native } from '../../core/addon.js';
import { checkOptions } from '../../core/arguments.js';
import { hold } from '../../core/buffers/pin.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { BufferPart, RecvBuffer, SendBuffer, View } from '../../core/buffers/types.js';
import { witnessOf, type Witness } from '../../core/buffers/witness.js';
import { ANY_TAG } from '../../core/constants.js';
import { Form, frame, Slot } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { outOfLine } from '../../core/out-of-line.js';
import { context } from '../../errors/errors.js';
import { Comm } from '../communicators/comm.js';
import { aim } from '../requests/forms.js';
import { admit } from '../requests/limits.js';
import { Operation, trackNew, trackSecond } from '../requests/pending.js';
import { mustPoll } from '../requests/progress.js';
import { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import { bytesOf, steady, waitLending } from './polled.js';
import { aimReceive, aimSend, receivedStatus } from './transfers.js';

declare module '../../core/addon.js' {
  interface Addon {
    sendrecv(out: View, into: View): void;
    sendrecvReplace(unused: null, data: View): void;
  }
}

export interface SendrecvOptions {
  /** Default: 0. */
  readonly sendTag?: number;
  /** Default: `ANY_TAG`. */
  readonly recvTag?: number;
}

const KNOWN_OPTIONS = ['sendTag', 'recvTag'] as const;

function aimBoth(comm: Comm, dest: number, source: number, options?: SendrecvOptions): void {
  if (options !== undefined) return aimTagged(comm, dest, source, options);
  aimSend(comm, dest, 0);
  aimReceive(comm, source, ANY_TAG);
}

const aimTagged = outOfLine(
  (comm: Comm, dest: number, source: number, options: SendrecvOptions) => {
    const { sendTag = 0, recvTag = ANY_TAG } = checkOptions(options, KNOWN_OPTIONS);
    aimSend(comm, dest, sendTag, 'sendTag');
    aimReceive(comm, source, recvTag, 'recvTag');
  },
);

/** Both sides have been staged. */
function post(comm: Comm, form: Form, out: View, into: View): void {
  frame[Slot.Comm] = comm.id;
  frame[Slot.Form] = form | 0;
  native.sendrecv(out, into);
}

function start(comm: Comm, out: View, into: View, keep: (view: View) => Witness | null): Request {
  const { call } = context;
  const [first, second] = [keep(out), keep(into)];
  post(comm, Form.Nonblocking, out, into);
  const request = new Request(
    frame[Slot.Result],
    call,
    comm,
    Operation.Receive,
    RECV.unitSize,
    first,
  );
  request.extend().second = second;
  trackSecond(request, frame[Slot.SecondResult]);
  return trackNew(request);
}

const exchangePolling = outOfLine((comm: Comm, sendbuf: unknown, recvbuf: unknown): Status => {
  const source = stage(SEND, sendbuf);
  const target = stage(RECV, recvbuf);
  const [out, into] = [steady(SEND, source), steady(RECV, target)];
  return waitLending(() => start(comm, out, into, witnessOf), out, into, target);
});

/** A copy of the memory that the buffer's items cover. */
function snapshot(buffer: unknown): BufferPart {
  const view = stage(SEND, buffer);
  const { type, count, offset } = SEND;
  if (SEND.bytes === 0) return { data: new Uint8Array(0), type, count };
  const { extent, trueLb, trueExtent } = type.layout;
  const begin = offset + Math.min(0, trueLb + Math.min(0, (count - 1) * extent));
  const end = offset + Math.max(0, trueLb + trueExtent + Math.max(0, (count - 1) * extent));
  // Items that reach outside the array are refused on the receiving side.
  const from = Math.max(0, begin);
  return { data: bytesOf(view).slice(from, end), type, count, offset: offset - from };
}

class Exchanges {
  /** Sends one buffer and receives into another, which must not overlap it. `MPI_Sendrecv` */
  sendrecv(
    this: Comm,
    sendbuf: SendBuffer,
    dest: number,
    recvbuf: RecvBuffer,
    source: number,
    options?: SendrecvOptions,
  ): Status {
    this.open('sendrecv');
    aimBoth(this, dest, source, options);
    if (mustPoll()) return exchangePolling(this, sendbuf, recvbuf);
    post(this, Form.Blocking, stage(SEND, sendbuf), stage(RECV, recvbuf));
    return receivedStatus();
  }

  /** Sends the buffer's contents, and receives over them. `MPI_Sendrecv_replace` */
  sendrecvReplace(
    this: Comm,
    buffer: RecvBuffer,
    dest: number,
    source: number,
    options?: SendrecvOptions,
  ): Status {
    this.open('sendrecvReplace');
    aimBoth(this, dest, source, options);
    if (mustPoll()) return exchangePolling(this, snapshot(buffer), buffer);
    const data = stage(RECV, buffer, 'the buffer');
    aim(this.id, Form.Blocking, data);
    native.sendrecvReplace(null, data);
    return receivedStatus();
  }

  /** Starts a `sendrecv`. `MPI_Isendrecv` */
  isendrecv(
    this: Comm,
    sendbuf: SendBuffer,
    dest: number,
    recvbuf: RecvBuffer,
    source: number,
    options?: SendrecvOptions,
  ): Request {
    this.open('isendrecv');
    admit(2);
    aimBoth(this, dest, source, options);
    return start(this, stage(SEND, sendbuf), stage(RECV, recvbuf), hold);
  }

  /** Starts a `sendrecvReplace`. `MPI_Isendrecv_replace` */
  isendrecvReplace(
    this: Comm,
    buffer: RecvBuffer,
    dest: number,
    source: number,
    options?: SendrecvOptions,
  ): Request {
    this.open('isendrecvReplace');
    admit(2);
    aimBoth(this, dest, source, options);
    return start(this, stage(SEND, snapshot(buffer)), stage(RECV, buffer), hold);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Exchanges {}
}

addMethods(Comm, Exchanges);
