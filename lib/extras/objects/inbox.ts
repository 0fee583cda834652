/**
 * The object receives of one communicator. A receive cannot be posted before its size is known, so
 * the pending ones wait here, and each message that a probe finds goes where MPI would have put it.
 */
import { enter, makeError, type MpiError } from '../../errors/errors.js';
import {
  addWatcher,
  finalizedError,
  removeWatcher,
  type Expectation,
  type Watcher,
} from '../../mpi/awaiting/awaited.js';
import { wake } from '../../mpi/awaiting/poller.js';
import { onAbort } from '../../mpi/awaiting/signals.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import type { Message } from '../../mpi/point-to-point/probes.js';
import { progress, runProgressHook } from '../../mpi/requests/progress.js';
import type { Request } from '../../mpi/requests/request.js';
import type { Status } from '../../mpi/requests/status.js';
import type { Decoder } from './codec/decode.js';
import { Patterns, type Posted } from './patterns.js';
import { mayPostUnbounded, receiveUnbounded } from './unbounded.js';
import {
  allocateWords,
  asBytes,
  decoderOf,
  EAGER_BYTES,
  open,
  Scratch,
  withRoom,
  wordsFor,
  type Received,
} from './wire.js';

const SCRATCH_BYTES = 32_768;
/** Bounds the time of one poll. */
const MOST_PROBES = 128;

/**
 * Two, because pending receives are served while a blocking one is under way. Each is
 * empty while in use, as a class's `decode` may itself receive.
 */
let pendingScratch: Scratch | undefined;
let blockingScratch: Scratch | undefined;

interface Receive extends Posted<Receive> {
  readonly call: string;
  readonly signal: AbortSignal | undefined;
  readonly resolve: (received: Received<unknown>) => void;
  readonly reject: (error: unknown) => void;
  /** Stops listening to the signal. */
  withdraw: (() => void) | null;
}

export class Inbox implements Watcher {
  readonly #comm: Comm;
  readonly #pending: Patterns<Receive>;
  /** The receives that were handed to MPI before their messages came. */
  readonly #handedOver = new Set<Request>();
  #posted = 0;

  constructor(comm: Comm) {
    this.#comm = comm;
    this.#pending = new Patterns(comm.shape.peers);
    comm.onFree(() => {
      this.#rejectAll(freedError);
      for (const request of this.#handedOver) request.cancel();
    });
  }

  /** Blocks, as the latest receive posted. */
  receive(call: string, source: number, tag: number): Received<unknown> {
    const message = this.#match(source, tag);
    const { status } = message;
    if (status.bytes <= SCRATCH_BYTES) {
      const scratch = blockingScratch ?? new Scratch(SCRATCH_BYTES);
      blockingScratch = undefined;
      const received = open(scratch.receive(message), status, this.#comm, call);
      blockingScratch = scratch;
      return received;
    }
    return withRoom(status.bytes, (words) => {
      message.mrecv(asBytes(words, status.bytes));
      return open(decoderOf(words), status, this.#comm, call);
    });
  }

  post(
    call: string,
    source: number,
    tag: number,
    signal: AbortSignal | undefined,
    resolve: Receive['resolve'],
    reject: Receive['reject'],
  ): void {
    const order = this.#posted++;
    const receive: Receive = {
      source,
      tag,
      order,
      call,
      signal,
      resolve,
      reject,
      withdraw: null,
      previous: null,
      next: null,
    };
    if (signal) {
      receive.withdraw = onAbort(signal, () => {
        this.#remove(receive);
        reject(signal.reason);
      });
    }
    if (this.#pending.size === 0) addWatcher(this);
    this.#pending.add(receive);
    wake();
  }

  waitsFor(enough: number): Expectation[] {
    return Array.from({ length: Math.min(enough, this.#pending.size) }, () => {
      const { source, tag } = this.#pending.next();
      return { comm: this.#comm, source, tag };
    });
  }

  poll(): boolean {
    let served = 0;
    while (this.#pending.size > 0 && served < MOST_PROBES && this.#serveOne()) served++;
    return served > 0;
  }

  /** Those that MPI gets are the earliest, and it serves them first: the order holds. */
  beforeBlocking(): void {
    if (!mayPostUnbounded()) return;
    for (const receive of this.#pending.inOrder()) {
      enter(receive.call, this.#comm);
      const unbounded = receiveUnbounded(this.#comm, receive.source, receive.tag);
      if (!unbounded) return;
      const { request } = unbounded;
      this.#remove(receive);
      this.#handedOver.add(request);
      request.onFinish(() => this.#handedOver.delete(request));
      request.done({ signal: receive.signal }).then((status) => {
        if (status.cancelled) receive.reject(freedError(receive.call));
        else this.#deliver(receive, decoderOf(unbounded.words), status);
      }, receive.reject);
    }
  }

  beforeFinalize(): void {
    runProgressHook();
    this.#rejectAll(finalizedError);
  }

  #match(source: number, tag: number): Message {
    while (this.#pending.size > 0) {
      const status = this.#comm.probe(source, tag);
      if (!this.#pending.earliest(status.source, status.tag))
        return this.#comm.mprobe(status.source, status.tag);
      // A class's `decode` may have called from inside the hook, which does not nest.
      if (progress.running) this.poll();
      else runProgressHook();
    }
    return this.#comm.mprobe(source, tag);
  }

  #serveOne(): boolean {
    const pending = this.#pending;
    if (pending.size === 1) return this.#take(pending.next());
    const oldest = this.#comm.iprobe();
    if (!oldest) return false;
    const owner = pending.earliest(oldest.source, oldest.tag);
    if (owner) return this.#serve(owner);
    // The oldest message is not ours, and hides the rest: ask for each pattern.
    for (let left = Math.min(pending.size, MOST_PROBES); left > 0; left--) {
      if (this.#serve(pending.next())) return true;
    }
    return false;
  }

  /** Serves `receive`, or an earlier one that has a claim to the message that it would get. */
  #serve(receive: Receive): boolean {
    for (let candidate = receive; ;) {
      const status = this.#comm.iprobe(candidate.source, candidate.tag);
      if (!status) return false;
      const owner = this.#pending.earliest(status.source, status.tag) as Receive;
      if (owner === candidate) return this.#take(owner, status);
      candidate = owner;
    }
  }

  #take(receive: Receive, { source, tag }: Status | Receive = receive): boolean {
    const message = this.#comm.improbe(source, tag);
    if (!message) return false;
    this.#remove(receive);
    // This may run inside an unrelated call, which a failure here must not reach.
    try {
      this.#fetch(receive, message);
    } catch (error) {
      receive.reject(error);
    }
    return true;
  }

  #fetch(receive: Receive, message: Message): void {
    const { status } = message;
    if (status.bytes <= EAGER_BYTES) {
      const scratch = pendingScratch ?? new Scratch(EAGER_BYTES);
      pendingScratch = undefined;
      this.#deliver(receive, scratch.receive(message), status);
      pendingScratch = scratch;
      return;
    }
    const words = allocateWords(wordsFor(status.bytes));
    const arrived = (): void => this.#deliver(receive, decoderOf(words), status);
    message.imrecv(asBytes(words, status.bytes)).then(arrived, receive.reject);
  }

  #deliver(receive: Receive, decoder: Decoder, status: Status): void {
    try {
      receive.resolve(open(decoder, status, this.#comm, receive.call));
    } catch (error) {
      receive.reject(error);
    }
  }

  #remove(receive: Receive): void {
    receive.withdraw?.();
    this.#pending.remove(receive);
    if (this.#pending.size === 0) removeWatcher(this);
  }

  #rejectAll(errorFor: (call: string) => MpiError): void {
    for (const receive of this.#pending.inOrder()) {
      this.#remove(receive);
      receive.reject(errorFor(receive.call));
    }
  }
}

function freedError(call: string): MpiError {
  return makeError('MPI_ERR_COMM', 'the communicator was freed while this was awaited.', call);
}
