import { checkOptions } from '../../core/arguments.js';
import { ANY_SOURCE, ANY_TAG, PROC_NULL } from '../../core/constants.js';
import { checkSignal, signalIn, type AbortOptions } from '../../mpi/awaiting/signals.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import {
  checkDest,
  checkRecvTag,
  checkSendTag,
  checkSource,
} from '../../mpi/communicators/ranks.js';
import type { Request } from '../../mpi/requests/request.js';
import { Channel, type Plan } from './channel.js';
import { Collective, type Combine } from './collectives.js';
import { Inbox } from './inbox.js';
import { borrowWords, messageOf, nothingReceived, type Received } from './wire.js';

export interface MessagesOptions extends AbortOptions {
  readonly source?: number;
  readonly tag?: number;
}

/**
 * Sends any value that `structuredClone` takes; it arrives as `structuredClone` would give it. All
 * ranks that take part must run node-mpi. Each collective has an awaited form, named with an `i`.
 */
export class Objects {
  readonly #comm: Comm;
  readonly #inbox: Inbox;
  #channel: Channel | null = null;

  /** @internal */
  constructor(comm: Comm) {
    this.#comm = comm;
    this.#inbox = new Inbox(comm);
  }

  /** Sends a copy of `value` as one message. `MPI_Send` */
  send(value: unknown, dest: number, tag = 0): void {
    this.#openSend('objects.send', dest, tag);
    this.#comm.send(messageOf(value, borrowWords), dest, tag);
  }

  /** As `send`, without blocking. The value is copied at once, and may be changed. `MPI_Isend` */
  isend(value: unknown, dest: number, tag = 0): Request {
    this.#openSend('objects.isend', dest, tag);
    return this.#comm.isend(messageOf(value), dest, tag);
  }

  /** Blocks until an object arrives. From `PROC_NULL`, the value is `null`. `MPI_Mprobe`, `MPI_Mrecv` */
  recv<T = unknown>(source: number = ANY_SOURCE, tag: number = ANY_TAG): Received<T> {
    this.#openReceive('objects.recv', source, tag);
    return this.#receive('objects.recv', source, tag);
  }

  /**
   * Awaits an object. Pending receives are served in the order posted. When `signal` aborts, the
   * promise rejects with its reason, unless a message has already matched. `MPI_Improbe`, `MPI_Imrecv`
   */
  irecv<T = unknown>(
    source: number = ANY_SOURCE,
    tag: number = ANY_TAG,
    options?: AbortOptions,
  ): Promise<Received<T>> {
    return this.#post('objects.irecv', source, tag, options);
  }

  /** Each matching object as it arrives. None is taken before the loop asks for it. `MPI_Improbe` */
  async *messages<T = unknown>(
    options: MessagesOptions = {},
  ): AsyncGenerator<Received<T>, void, undefined> {
    this.#comm.open('objects.messages');
    const {
      source = ANY_SOURCE,
      tag = ANY_TAG,
      signal,
    } = checkOptions(options, ['source', 'tag', 'signal']);
    const abort = checkSignal(signal) && { signal };
    while (source !== PROC_NULL) yield this.#post<T>('objects.messages', source, tag, abort);
  }

  /** Sends one object and receives another, and cannot deadlock in a ring. `MPI_Sendrecv` */
  sendrecv<T = unknown>(
    value: unknown,
    dest: number,
    source: number,
    options: { readonly sendTag?: number; readonly recvTag?: number } = {},
  ): Received<T> {
    const call = 'objects.sendrecv';
    this.#comm.open(call);
    const { sendTag = 0, recvTag = ANY_TAG } = checkOptions(options, ['sendTag', 'recvTag']);
    this.#openSend(call, dest, sendTag);
    this.#openReceive(call, source, recvTag);
    const sending = this.#comm.isend(messageOf(value), dest, sendTag);
    const received = this.#receive<T>(call, source, recvTag);
    sending.wait();
    return received;
  }

  /** Gives every rank a copy of the root's value; the others' are ignored. `MPI_Bcast` */
  bcast<T>(value: T | null | undefined, root: number): T {
    return this.#run(this.#open('objects.bcast').bcast(value, root));
  }

  /** As `bcast`, awaited. `MPI_Ibcast` */
  async ibcast<T>(value: T | null | undefined, root: number): Promise<T> {
    return this.#start(this.#open('objects.ibcast').bcast(value, root));
  }

  /** Every rank's value at the root, in rank order; `null` elsewhere. `MPI_Gather` */
  gather<T>(value: T, root: number): T[] | null {
    return this.#run(this.#open('objects.gather').gather(value, root));
  }

  /** As `gather`, awaited. `MPI_Igather` */
  async igather<T>(value: T, root: number): Promise<T[] | null> {
    return this.#start(this.#open('objects.igather').gather(value, root));
  }

  /** Gives rank `i` the root's `values[i]`. `MPI_Scatter` */
  scatter<T>(values: readonly T[] | null | undefined, root: number): T {
    return this.#run(this.#open('objects.scatter').scatter(values, root));
  }

  /** As `scatter`, awaited. `MPI_Iscatter` */
  async iscatter<T>(values: readonly T[] | null | undefined, root: number): Promise<T> {
    return this.#start(this.#open('objects.iscatter').scatter(values, root));
  }

  /** Every rank's value, in rank order. `MPI_Allgather` */
  allgather<T>(value: T): T[] {
    return this.#run(this.#open('objects.allgather').allgather(value));
  }

  /** As `allgather`, awaited. `MPI_Iallgather` */
  async iallgather<T>(value: T): Promise<T[]> {
    return this.#start(this.#open('objects.iallgather').allgather(value));
  }

  /** Sends `values[i]` to rank `i`, and gives what each rank sent here. `MPI_Alltoall` */
  alltoall<T>(values: readonly T[]): T[] {
    return this.#run(this.#open('objects.alltoall').alltoall(values));
  }

  /** As `alltoall`, awaited. `MPI_Ialltoall` */
  async ialltoall<T>(values: readonly T[]): Promise<T[]> {
    return this.#start(this.#open('objects.ialltoall').alltoall(values));
  }

  /** Combines all values from the left, in rank order, at the root; `null` elsewhere. `MPI_Reduce` */
  reduce<T>(value: T, combine: Combine<T>, root: number): T | null {
    return this.#run(this.#open('objects.reduce').reduce(value, combine, root));
  }

  /** As `reduce`, awaited. `MPI_Ireduce` */
  async ireduce<T>(value: T, combine: Combine<T>, root: number): Promise<T | null> {
    return this.#start(this.#open('objects.ireduce').reduce(value, combine, root));
  }

  /** As `reduce`, with the result on every rank. `MPI_Allreduce` */
  allreduce<T>(value: T, combine: Combine<T>): T {
    return this.#run(this.#open('objects.allreduce').allreduce(value, combine));
  }

  /** As `allreduce`, awaited. `MPI_Iallreduce` */
  async iallreduce<T>(value: T, combine: Combine<T>): Promise<T> {
    return this.#start(this.#open('objects.iallreduce').allreduce(value, combine));
  }

  /** Combines the values of the ranks up to and including this one. `MPI_Scan` */
  scan<T>(value: T, combine: Combine<T>): T {
    return this.#run(this.#open('objects.scan').scan(value, combine, true));
  }

  /** As `scan`, awaited. `MPI_Iscan` */
  async iscan<T>(value: T, combine: Combine<T>): Promise<T> {
    return this.#start(this.#open('objects.iscan').scan(value, combine, true));
  }

  /** Combines the values of the ranks below this one; `null` on rank 0. `MPI_Exscan` */
  exscan<T>(value: T, combine: Combine<T>): T | null {
    return this.#run(this.#open('objects.exscan').scan(value, combine, false));
  }

  /** As `exscan`, awaited. `MPI_Iexscan` */
  async iexscan<T>(value: T, combine: Combine<T>): Promise<T | null> {
    return this.#start(this.#open('objects.iexscan').scan(value, combine, false));
  }

  #openSend(call: string, dest: number, tag: number): void {
    this.#comm.open(call);
    checkDest(this.#comm, dest);
    checkSendTag(this.#comm, tag);
  }

  #openReceive(call: string, source: number, tag: number): void {
    this.#comm.open(call);
    checkSource(this.#comm, source);
    checkRecvTag(this.#comm, tag);
  }

  #receive<T>(call: string, source: number, tag: number): Received<T> {
    const received =
      source === PROC_NULL ? nothingReceived() : this.#inbox.receive(call, source, tag);
    return received as Received<T>;
  }

  #post<T>(
    call: string,
    source: number,
    tag: number,
    options: AbortOptions | undefined,
  ): Promise<Received<T>> {
    const promise = new Promise<Received<unknown>>((resolve, reject) => {
      this.#openReceive(call, source, tag);
      const signal = signalIn(options);
      signal?.throwIfAborted();
      if (source === PROC_NULL) resolve(nothingReceived());
      else this.#inbox.post(call, source, tag, signal, resolve, reject);
    });
    return promise as Promise<Received<T>>;
  }

  #open(call: string): Collective {
    return new Collective(this.#comm, call);
  }

  #run<T>(plan: Plan<T>): T {
    return (this.#channel ??= new Channel(this.#comm)).run(plan);
  }

  #start<T>(plan: Plan<T>): Promise<T> {
    return (this.#channel ??= new Channel(this.#comm)).start(plan);
  }
}
