/** The sends and receives of a communicator. */
import { RECV } from '../../core/buffers/side.js';
import type { RecvBuffer, SendBuffer } from '../../core/buffers/types.js';
import { ANY_SOURCE, ANY_TAG } from '../../core/constants.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { Comm } from '../communicators/comm.js';
import { NO_STATUS } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import { expressIrecv, expressIsend, expressRecv, expressSend } from './express.js';
import {
  Mode,
  postReceive,
  postSend,
  receiveBlocking,
  receivedStatus,
  receiveInit,
  requestOn,
  sendBlocking,
  sendInit,
  startSend,
} from './transfers.js';

class Messages {
  /** Sends `buffer` to rank `dest`; returns once it may be reused. `MPI_Send` */
  send(this: Comm, buffer: SendBuffer, dest: number, tag = 0): void {
    if (expressSend(this, buffer, dest, tag)) return;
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
    const polled = expressRecv(this, buffer, source, tag)
      ? undefined
      : receiveBlocking(this, buffer, source, tag);
    return polled ?? receivedStatus();
  }

  /** Starts a `send`. `MPI_Isend` */
  isend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): Request {
    const held =
      expressIsend(this, buffer, dest, tag) ??
      postSend(this, 'isend', Form.Nonblocking, Mode.Standard, buffer, dest, tag);
    return requestOn(this, 'isend', Operation.Send, NO_STATUS, held);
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
    const held =
      expressIrecv(this, buffer, source, tag) ??
      postReceive(this, 'irecv', Form.Nonblocking, buffer, source, tag);
    return requestOn(this, 'irecv', Operation.Receive, RECV.itemSize, held);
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
