/** The sends and receives of a communicator. */
import type { RecvBuffer, SendBuffer } from '../buffers/types.js';
import { Comm } from '../communicators/comm.js';
import { ANY_SOURCE, ANY_TAG } from '../constants.js';
import { addMethods } from '../mixin.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import {
  Mode,
  receiveBlocking,
  sendBlocking,
  setUpReceive,
  setUpSend,
  startReceive,
  startSend,
} from './transfers.js';

class Messages {
  /** Sends `buffer` to rank `dest`; returns once it may be reused. `MPI_Send` */
  send(this: Comm, buffer: SendBuffer, dest: number, tag = 0): void {
    this.open('send');
    sendBlocking(this, Mode.Standard, buffer, dest, tag);
  }

  /** Sends by way of the attached buffer, and so never waits for the receiver. `MPI_Bsend` */
  bsend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): void {
    this.open('bsend');
    sendBlocking(this, Mode.Buffered, buffer, dest, tag);
  }

  /** Sends, and returns only when the receive has started. `MPI_Ssend` */
  ssend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): void {
    this.open('ssend');
    sendBlocking(this, Mode.Synchronous, buffer, dest, tag);
  }

  /** Sends to a rank that has already posted the receive. `MPI_Rsend` */
  rsend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): void {
    this.open('rsend');
    sendBlocking(this, Mode.Ready, buffer, dest, tag);
  }

  /** Receives a message, which may be shorter than `buffer` but not longer. `MPI_Recv` */
  recv(this: Comm, buffer: RecvBuffer, source = ANY_SOURCE, tag = ANY_TAG): Status {
    this.open('recv');
    return receiveBlocking(this, buffer, source, tag);
  }

  /** Starts a `send`. `MPI_Isend` */
  isend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): Request {
    this.open('isend');
    return startSend(this, Mode.Standard, buffer, dest, tag);
  }

  /** Starts a `bsend`. `MPI_Ibsend` */
  ibsend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): Request {
    this.open('ibsend');
    return startSend(this, Mode.Buffered, buffer, dest, tag);
  }

  /** Starts an `ssend`. `MPI_Issend` */
  issend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): Request {
    this.open('issend');
    return startSend(this, Mode.Synchronous, buffer, dest, tag);
  }

  /** Starts an `rsend`. `MPI_Irsend` */
  irsend(this: Comm, buffer: SendBuffer, dest: number, tag = 0): Request {
    this.open('irsend');
    return startSend(this, Mode.Ready, buffer, dest, tag);
  }

  /** Starts a `recv`. `MPI_Irecv` */
  irecv(this: Comm, buffer: RecvBuffer, source = ANY_SOURCE, tag = ANY_TAG): Request {
    this.open('irecv');
    return startReceive(this, buffer, source, tag);
  }

  /** Sets up a `send` to be started many times. `MPI_Send_init` */
  sendInit(this: Comm, buffer: SendBuffer, dest: number, tag = 0): PersistentRequest {
    this.open('sendInit');
    return setUpSend(this, Mode.Standard, buffer, dest, tag);
  }

  /** Sets up a `bsend` to be started many times. `MPI_Bsend_init` */
  bsendInit(this: Comm, buffer: SendBuffer, dest: number, tag = 0): PersistentRequest {
    this.open('bsendInit');
    return setUpSend(this, Mode.Buffered, buffer, dest, tag);
  }

  /** Sets up an `ssend` to be started many times. `MPI_Ssend_init` */
  ssendInit(this: Comm, buffer: SendBuffer, dest: number, tag = 0): PersistentRequest {
    this.open('ssendInit');
    return setUpSend(this, Mode.Synchronous, buffer, dest, tag);
  }

  /** Sets up an `rsend` to be started many times. `MPI_Rsend_init` */
  rsendInit(this: Comm, buffer: SendBuffer, dest: number, tag = 0): PersistentRequest {
    this.open('rsendInit');
    return setUpSend(this, Mode.Ready, buffer, dest, tag);
  }

  /** Sets up a `recv` to be started many times. `MPI_Recv_init` */
  recvInit(this: Comm, buffer: RecvBuffer, source = ANY_SOURCE, tag = ANY_TAG): PersistentRequest {
    this.open('recvInit');
    return setUpReceive(this, buffer, source, tag);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Messages {}
}

addMethods(Comm, Messages);
