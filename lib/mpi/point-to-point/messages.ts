/** The sends and receives of a communicator. */
import { RECV, SEND } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { RecvBuffer, SendBuffer } from '../../core/buffers/types.js';
import { ANY_SOURCE, ANY_TAG } from '../../core/constants.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { Comm } from '../communicators/comm.js';
import type { PersistentRequest } from '../requests/persistent.js';
import { mustPoll } from '../requests/progress.js';
import type { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import { receivePolling, sendPolling } from './polled.js';
import {
  Mode,
  postReceive,
  postSend,
  receivedStatus,
  receiveInit,
  sendInit,
  startReceive,
  startSend,
} from './transfers.js';

function sendBlocking(
  comm: Comm,
  call: string,
  mode: Mode,
  buffer: unknown,
  dest: number,
  tag: number,
): void {
  comm.open(call);
  if (mustPoll()) sendPolling(comm, call, mode, buffer, dest, tag);
  else postSend(comm, Form.Blocking, mode, stage(SEND, buffer), dest, tag);
}

class Messages {
  /** Sends `buffer` to rank `dest`; returns once it may be reused. `MPI_Send` */
  send(this: Comm, buffer: SendBuffer, dest: number, tag = 0): void {
    sendBlocking(this, 'send', Mode.Standard, buffer, dest, tag);
  }

  /** Sends by way of the attached buffer, and so never waits for the receiver. `MPI_Bsend` */
  bsend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): void {
    sendBlocking(this, 'bsend', Mode.Buffered, buffer, dest, tag);
  }

  /** Sends, and returns only when the receive has started. `MPI_Ssend` */
  ssend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): void {
    sendBlocking(this, 'ssend', Mode.Synchronous, buffer, dest, tag);
  }

  /** Sends to a rank that has already posted the receive. `MPI_Rsend` */
  rsend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): void {
    sendBlocking(this, 'rsend', Mode.Ready, buffer, dest, tag);
  }

  /** Receives a message, which may be shorter than `buffer` but not longer. `MPI_Recv` */
  recv(this: Comm, buffer: RecvBuffer, source = ANY_SOURCE, tag = ANY_TAG): Status {
    this.open('recv');
    if (mustPoll()) return receivePolling(this, buffer, source, tag);
    postReceive(this, Form.Blocking, stage(RECV, buffer), source, tag);
    return receivedStatus();
  }

  /** Starts a `send`. `MPI_Isend` */
  isend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): Request {
    return startSend(this, 'isend', Mode.Standard, buffer, dest, tag);
  }

  /** Starts a `bsend`. `MPI_Ibsend` */
  ibsend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): Request {
    return startSend(this, 'ibsend', Mode.Buffered, buffer, dest, tag);
  }

  /** Starts an `ssend`. `MPI_Issend` */
  issend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): Request {
    return startSend(this, 'issend', Mode.Synchronous, buffer, dest, tag);
  }

  /** Starts an `rsend`. `MPI_Irsend` */
  irsend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): Request {
    return startSend(this, 'irsend', Mode.Ready, buffer, dest, tag);
  }

  /** Starts a `recv`. `MPI_Irecv` */
  irecv(this: Comm, buffer: RecvBuffer, source = ANY_SOURCE, tag = ANY_TAG): Request {
    return startReceive(this, buffer, source, tag);
  }

  /** Sets up a `send` to be started many times. `MPI_Send_init` */
  sendInit(this: Comm, buffer: SendBuffer, dest: number, tag = 0): PersistentRequest {
    return sendInit(this, 'sendInit', Mode.Standard, buffer, dest, tag);
  }

  /** Sets up a `bsend` to be started many times. `MPI_Bsend_init` */
  bsendInit(this: Comm, buffer: SendBuffer, dest: number, tag = 0): PersistentRequest {
    return sendInit(this, 'bsendInit', Mode.Buffered, buffer, dest, tag);
  }

  /** Sets up an `ssend` to be started many times. `MPI_Ssend_init` */
  ssendInit(this: Comm, buffer: SendBuffer, dest: number, tag = 0): PersistentRequest {
    return sendInit(this, 'ssendInit', Mode.Synchronous, buffer, dest, tag);
  }

  /** Sets up an `rsend` to be started many times. `MPI_Rsend_init` */
  rsendInit(this: Comm, buffer: SendBuffer, dest: number, tag = 0): PersistentRequest {
    return sendInit(this, 'rsendInit', Mode.Ready, buffer, dest, tag);
  }

  /** Sets up a `recv` to be started many times. `MPI_Recv_init` */
  recvInit(this: Comm, buffer: RecvBuffer, source = ANY_SOURCE, tag = ANY_TAG): PersistentRequest {
    return receiveInit(this, buffer, source, tag);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Messages {}
}

addMethods(Comm, Messages);
