/** A send and a receive in one call, which cannot deadlock in a ring. */
import { native } from '../../core/addon.js';
import { checkOptions } from '../../core/arguments.js';
import { bufferOf, byteLengthOf, offsetOf } from '../../core/buffers/intrinsics.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { BufferPart, RecvBuffer, SendBuffer, View } from '../../core/buffers/types.js';
import { ANY_TAG } from '../../core/constants.js';
import { Form, frame, Slot } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { Comm } from '../communicators/comm.js';
import { aim, newRequest } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import { mustPoll } from '../requests/progress.js';
import type { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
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
  const { sendTag = 0, recvTag = ANY_TAG } =
    options === undefined ? NO_OPTIONS : checkOptions(options, KNOWN_OPTIONS);
  aimSend(comm, dest, sendTag, 'sendTag');
  aimReceive(comm, source, recvTag, 'recvTag');
}

const NO_OPTIONS: SendrecvOptions = {};

function exchange(comm: Comm, form: Form, sendbuf: unknown, recvbuf: unknown): Request | null {
  const out = stage(SEND, sendbuf);
  const into = stage(RECV, recvbuf);
  const itemSize = RECV.itemSize;
  aim(comm.id, form, out, into);
  native.sendrecv(out, into);
  if (form === Form.Blocking) return null;
  return newRequest(Operation.Receive, itemSize, out, into, frame[Slot.SecondResult]);
}

/** A copy of the memory that the buffer's items cover. */
function snapshot(buffer: unknown): BufferPart {
  const view = stage(SEND, buffer);
  const { type, count, offset } = SEND;
  if (SEND.bytes === 0) return { data: new Uint8Array(0), type, count };
  const { extent, trueLb, trueExtent } = type.layout;
  const begin = offset + Math.min(0, trueLb + Math.min(0, (count - 1) * extent));
  const end = offset + Math.max(0, trueLb + trueExtent + Math.max(0, (count - 1) * extent));
  const bytes = new Uint8Array(bufferOf.call(view), offsetOf.call(view), byteLengthOf.call(view));
  // Items that reach outside the array are refused on the receiving side.
  const from = Math.max(0, begin);
  return { data: bytes.slice(from, end), type, count, offset: offset - from };
}

function replaceNonblocking(comm: Comm, buffer: unknown): Request {
  return exchange(comm, Form.Nonblocking, snapshot(buffer), buffer) as Request;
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
    const form = mustPoll() ? Form.Nonblocking : Form.Blocking;
    return exchange(this, form, sendbuf, recvbuf)?.wait() ?? receivedStatus();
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
    if (mustPoll()) return replaceNonblocking(this, buffer).wait();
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
    aimBoth(this, dest, source, options);
    return exchange(this, Form.Nonblocking, sendbuf, recvbuf) as Request;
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
    aimBoth(this, dest, source, options);
    return replaceNonblocking(this, buffer);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Exchanges {}
}

addMethods(Comm, Exchanges);
