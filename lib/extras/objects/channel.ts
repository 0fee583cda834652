/**
 * Runs the object collectives of one communicator. Each takes several of MPI's collectives, the
 * later ones started at a moment that differs from rank to rank. To keep them in one order
 * everywhere, they run on a duplicate that nothing else uses, and one object collective at a time.
 */
import { onFinalize } from '../../core/hooks.js';
import { addWatcher, removeWatcher, type Watcher } from '../../mpi/awaiting/awaited.js';
import { List, type Linked } from '../../mpi/awaiting/list.js';
import { wake } from '../../mpi/awaiting/poller.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import { Completion } from '../../mpi/requests/batch.js';
import { advanceOne } from '../../mpi/requests/pending.js';
import type { Request } from '../../mpi/requests/request.js';

/** A collective under way: it yields each request that must complete before it goes on. */
export type Steps<T> = Generator<Request, T, void>;

/** A collective whose arguments have been checked and copied, given the duplicate to run on. */
export type Plan<T> = (duplicate: Comm) => Steps<T>;

interface Queued extends Linked<Queued> {
  readonly steps: Steps<unknown>;
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
}

const openChannels = new Set<Channel>();

onFinalize(() => {
  for (const channel of openChannels) channel.close();
});

export class Channel implements Watcher {
  readonly #comm: Comm;
  readonly #duplicate: Comm;
  readonly #setUp: Request;
  readonly #queue = new List<Queued>();
  /** What the first in the queue is waiting for. */
  #request: Request | null = null;
  #orphaned = false;

  /** Collective, but it does not block. */
  constructor(comm: Comm) {
    this.#comm = comm;
    ({ comm: this.#duplicate, request: this.#setUp } = comm.idup());
    openChannels.add(this);
    comm.onFree(() => {
      this.#orphaned = true;
      if (this.#queue.size === 0) this.close();
    });
  }

  run<T>(plan: Plan<T>): T {
    this.#drain();
    const steps = this.#stepsOf(plan);
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      step.value.wait();
    }
  }

  start<T>(plan: Plan<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ steps: this.#stepsOf(plan), resolve, reject, previous: null, next: null });
      addWatcher(this);
      if (this.#queue.size === 1) this.#advance();
      wake();
    });
  }

  waitsFor(): Request[] {
    return this.#request ? [this.#request] : [];
  }

  poll(): boolean {
    const request = this.#request;
    if (request && !request.finished) advanceOne(Completion.TestSome, request);
    if (!request?.finished) return false;
    this.#advance();
    return true;
  }

  /** Every rank has started the pending ones before this collective, so waiting cannot hang. */
  beforeBlocking(comm: Comm | null): void {
    if (comm === this.#comm) this.#drain();
  }

  beforeFinalize(): void {
    this.#drain();
  }

  close(): void {
    this.#drain();
    if (openChannels.delete(this) && this.#setUp.error === null) this.#duplicate.free();
  }

  *#stepsOf<T>(plan: Plan<T>): Steps<T> {
    if (!this.#setUp.finished) yield this.#setUp;
    if (this.#setUp.error) throw this.#setUp.error;
    return yield* plan(this.#duplicate);
  }

  #drain(): void {
    for (let request = this.#request; request; request = this.#request) {
      while (!request.finished) advanceOne(Completion.WaitAll, request);
      // The wait polls this channel too, and may have moved it on.
      if (this.#request === request) this.#advance();
    }
  }

  /** Goes on until there is a request to wait for, or nothing left to do. */
  #advance(): void {
    let error = this.#request?.error;
    this.#request = null;
    for (let head = this.#queue.first; head; head = this.#queue.first) {
      try {
        const step = error ? head.steps.throw(error) : head.steps.next();
        if (!step.done) {
          this.#request = step.value;
          return;
        }
        head.resolve(step.value as never);
      } catch (thrown) {
        head.reject(thrown);
      }
      this.#queue.remove(head);
      error = null;
    }
    removeWatcher(this);
    if (this.#orphaned) this.close();
  }
}
