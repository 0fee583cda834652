import { checkBoolean, checkOptions } from '../../core/arguments.js';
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
import type { TopologyComm } from '../../mpi/topologies/topology.js';
import { sendBuffered, shouldBuffer } from './buffering.js';
import { Channel, type Plan } from './channel.js';
import type { Encoded } from './codec/message.js';
import { Collective, type Combine } from './collectives.js';
import { Inbox } from './inbox.js';
import { KIT, type Kit } from './kit.js';
import { mayPostUnbounded } from './unbounded.js';
import {
  encodeArgument,
  messageOf,
  nothingReceived,
  trimIn,
  withRoom,
  type CopyOptions,
  type Received,
} from './wire.js';

export interface MessagesOptions extends AbortOptions {
  readonly source?: number;
  readonly tag?: number;
}

declare const KIND: unique symbol;

/**
 * Sends any value that `structuredClone` takes; it arrives as `structuredClone` would give it. All
 * ranks that take part must run node-mpi. Each collective has an awaited form, named with an `i`.
 */
export class Objects<C extends Comm = Comm> {
  /** Only in the types: it keeps the neighborhood collectives to the topologies. */
  declare readonly [KIND]?: C;
  readonly #comm: Comm;
  readonly #inbox: Inbox;
  #channel: Channel | null = null;

  /** @internal */
  constructor(comm: Comm) {
    // A bad variable fails the first call, and not some later collective.
    mayPostUnbounded();
    this.#comm = comm;
    this.#inbox = new Inbox(comm);
  }

  /** @internal */
  static readonly kit: Kit = KIT;

  /** Sends a copy of `value` as one message. `MPI_Send` */
  send(value: unknown, dest: number, tag = 0, options?: CopyOptions): void {
    const encoded = this.#encode('objects.send', value, dest, tag, options);
    if (shouldBuffer(encoded)) return void sendBuffered(this.#comm, encoded, dest, tag).wait();
    if (encoded.attachments === null) return this.#comm.send(encoded.head, dest, tag);
    withRoom(encoded.byteLength, (room) => this.#comm.send(messageOf(encoded, room), dest, tag));
  }

  /** As `send`, but returns only once a receive has matched it. `MPI_Ssend` */
  ssend(value: unknown, dest: number, tag = 0, options?: CopyOptions): void {
    const encoded = this.#encode('objects.ssend', value, dest, tag, options);
    if (encoded.attachments === null) return this.#comm.ssend(encoded.head, dest, tag);
    withRoom(encoded.byteLength, (room) => this.#comm.ssend(messageOf(encoded, room), dest, tag));
  }

  /** As `send`, without blocking. The value is copied at once, and may be changed. `MPI_Isend` */
  isend(value: unknown, dest: number, tag = 0, options?: CopyOptions): Request {
    const encoded = this.#encode('objects.isend', value, dest, tag, options);
    return this.#isend(encoded, dest, tag);
  }

  /** As `isend`, but complete only once a receive has matched it. `MPI_Issend` */
  issend(value: unknown, dest: number, tag = 0, options?: CopyOptions): Request {
    const encoded = this.#encode('objects.issend', value, dest, tag, options);
    return this.#comm.issend(messageOf(encoded), dest, tag);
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
    options: CopyOptions & { readonly sendTag?: number; readonly recvTag?: number } = {},
  ): Received<T> {
    const call = 'objects.sendrecv';
    this.#comm.open(call);
    const {
      sendTag = 0,
      recvTag = ANY_TAG,
      trimViews = false,
    } = checkOptions(options, ['sendTag', 'recvTag', 'trimViews']);
    this.#openSend(call, dest, sendTag);
    this.#openReceive(call, source, recvTag);
    const encoded = encodeArgument(value, 'value', checkBoolean(trimViews, 'trimViews'));
    const sending = this.#isend(encoded, dest, sendTag);
    const received = this.#receive<T>(call, source, recvTag);
    sending.wait();
    return received;
  }

  /** Gives every rank a copy of the root's value; the others' are ignored. `MPI_Bcast` */
  bcast<T>(value: T | null | undefined, root: number, options?: CopyOptions): T {
    return this.#run(this.#open('objects.bcast', options).bcast(value, root));
  }

  /** As `bcast`, awaited. `MPI_Ibcast` */
  async ibcast<T>(value: T | null | undefined, root: number, options?: CopyOptions): Promise<T> {
    return this.#start(this.#open('objects.ibcast', options).bcast(value, root));
  }

  /** Every rank's value at the root, in rank order; `null` elsewhere. `MPI_Gather` */
  gather<T>(value: T, root: number, options?: CopyOptions): T[] | null {
    return this.#run(this.#open('objects.gather', options).gather(value, root));
  }

  /** As `gather`, awaited. `MPI_Igather` */
  async igather<T>(value: T, root: number, options?: CopyOptions): Promise<T[] | null> {
    return this.#start(this.#open('objects.igather', options).gather(value, root));
  }

  /** Gives rank `i` the root's `values[i]`. `MPI_Scatter` */
  scatter<T>(values: readonly T[] | null | undefined, root: number, options?: CopyOptions): T {
    return this.#run(this.#open('objects.scatter', options).scatter(values, root));
  }

  /** As `scatter`, awaited. `MPI_Iscatter` */
  async iscatter<T>(
    values: readonly T[] | null | undefined,
    root: number,
    options?: CopyOptions,
  ): Promise<T> {
    return this.#start(this.#open('objects.iscatter', options).scatter(values, root));
  }

  /** Every rank's value, in rank order. `MPI_Allgather` */
  allgather<T>(value: T, options?: CopyOptions): T[] {
    return this.#run(this.#open('objects.allgather', options).allgather(value));
  }

  /** As `allgather`, awaited. `MPI_Iallgather` */
  async iallgather<T>(value: T, options?: CopyOptions): Promise<T[]> {
    return this.#start(this.#open('objects.iallgather', options).allgather(value));
  }

  /** Sends `values[i]` to rank `i`, and gives what each rank sent here. `MPI_Alltoall` */
  alltoall<T>(values: readonly T[], options?: CopyOptions): T[] {
    return this.#run(this.#open('objects.alltoall', options).alltoall(values));
  }

  /** As `alltoall`, awaited. `MPI_Ialltoall` */
  async ialltoall<T>(values: readonly T[], options?: CopyOptions): Promise<T[]> {
    return this.#start(this.#open('objects.ialltoall', options).alltoall(values));
  }

  /** Combines all values from the left, in rank order, at the root; `null` elsewhere. `MPI_Reduce` */
  reduce<T>(value: T, combine: Combine<T>, root: number, options?: CopyOptions): T | null {
    return this.#run(this.#open('objects.reduce', options).reduce(value, combine, root));
  }

  /** As `reduce`, awaited. `MPI_Ireduce` */
  async ireduce<T>(
    value: T,
    combine: Combine<T>,
    root: number,
    options?: CopyOptions,
  ): Promise<T | null> {
    return this.#start(this.#open('objects.ireduce', options).reduce(value, combine, root));
  }

  /** As `reduce`, with the result on every rank. `MPI_Allreduce` */
  allreduce<T>(value: T, combine: Combine<T>, options?: CopyOptions): T {
    return this.#run(this.#open('objects.allreduce', options).allreduce(value, combine));
  }

  /** As `allreduce`, awaited. `MPI_Iallreduce` */
  async iallreduce<T>(value: T, combine: Combine<T>, options?: CopyOptions): Promise<T> {
    return this.#start(this.#open('objects.iallreduce', options).allreduce(value, combine));
  }

  /** Combines the values of the ranks up to and including this one. `MPI_Scan` */
  scan<T>(value: T, combine: Combine<T>, options?: CopyOptions): T {
    return this.#run(this.#open('objects.scan', options).scan(value, combine, true));
  }

  /** As `scan`, awaited. `MPI_Iscan` */
  async iscan<T>(value: T, combine: Combine<T>, options?: CopyOptions): Promise<T> {
    return this.#start(this.#open('objects.iscan', options).scan(value, combine, true));
  }

  /** Combines the values of the ranks below this one; `null` on rank 0. `MPI_Exscan` */
  exscan<T>(value: T, combine: Combine<T>, options?: CopyOptions): T | null {
    return this.#run(this.#open('objects.exscan', options).scan(value, combine, false));
  }

  /** As `exscan`, awaited. `MPI_Iexscan` */
  async iexscan<T>(value: T, combine: Combine<T>, options?: CopyOptions): Promise<T | null> {
    return this.#start(this.#open('objects.iexscan', options).scan(value, combine, false));
  }

  /**
   * Sends `value` to all neighbors, and gives what each sent here; `null` for one that is missing.
   * `MPI_Neighbor_allgather`
   */
  neighborAllgather<T>(this: Objects<TopologyComm>, value: T, options?: CopyOptions): (T | null)[] {
    return this.#run(this.#open('objects.neighborAllgather', options).neighborAllgather(value));
  }

  /** As `neighborAllgather`, awaited. `MPI_Ineighbor_allgather` */
  async ineighborAllgather<T>(
    this: Objects<TopologyComm>,
    value: T,
    options?: CopyOptions,
  ): Promise<(T | null)[]> {
    return this.#start(this.#open('objects.ineighborAllgather', options).neighborAllgather(value));
  }

  /** As `neighborAllgather`, but sends `values[i]` to neighbor `i`. `MPI_Neighbor_alltoall` */
  neighborAlltoall<T>(
    this: Objects<TopologyComm>,
    values: readonly T[],
    options?: CopyOptions,
  ): (T | null)[] {
    return this.#run(this.#open('objects.neighborAlltoall', options).neighborAlltoall(values));
  }

  /** As `neighborAlltoall`, awaited. `MPI_Ineighbor_alltoall` */
  async ineighborAlltoall<T>(
    this: Objects<TopologyComm>,
    values: readonly T[],
    options?: CopyOptions,
  ): Promise<(T | null)[]> {
    return this.#start(this.#open('objects.ineighborAlltoall', options).neighborAlltoall(values));
  }

  #encode(call: string, value: unknown, dest: number, tag: number, options?: CopyOptions): Encoded {
    this.#openSend(call, dest, tag);
    return encodeArgument(value, 'value', trimIn(options));
  }

  #isend(encoded: Encoded, dest: number, tag: number): Request {
    if (shouldBuffer(encoded)) return sendBuffered(this.#comm, encoded, dest, tag);
    return this.#comm.isend(messageOf(encoded), dest, tag);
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

  #open(call: string, options: CopyOptions | undefined): Collective {
    return new Collective(this.#comm, call, options);
  }

  #run<T>(plan: Plan<T>): T {
    return (this.#channel ??= new Channel(this.#comm)).run(plan);
  }

  #start<T>(plan: Plan<T>): Promise<T> {
    return (this.#channel ??= new Channel(this.#comm)).start(plan);
  }
}
