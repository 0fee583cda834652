/** The checker's record of each request, from its start to its completion. */
import { Form } from '../../core/frame.js';
import { bytesIn, isCancelled } from '../../core/status-fields.js';
import { addon } from '../interception/core.js';
import type { Use } from './buffers.js';
import type { Call } from './calls.js';
import type { Need } from './wait-graph.js';

declare module '../../core/addon.js' {
  interface Addon {
    /** The fields of the status if the request has completed. It stays active. */
    requestPeek(request: number): number[] | null;
  }
}

/** The fields of a status, from index `at` of `numbers` on. */
export interface Outcome {
  readonly numbers: ArrayLike<number>;
  readonly at: number;
}

/** Counts what this rank has started and seen complete. It stands still while the rank waits. */
export const activity = { count: 0 };

export class Operation {
  persistent = false;
  active = false;
  /** Whether the program has yet to wait for it or free it. */
  owed = true;
  /** Whether MPI has completed it, which the program may not know. */
  #arrived = false;

  constructor(
    public call: Call,
    readonly use: readonly Use[],
  ) {}

  /** What it takes for this to complete, if that is up to other ranks. */
  protected wanted(): Need | null {
    return null;
  }

  protected onStart(): void {}

  protected onArrival(_outcome: Outcome): void {}

  get need(): Need | null {
    const need = this.#arrived ? null : this.wanted();
    return need && { ...need, call: this.call };
  }

  /** For a persistent request that another bundle has made in one call, and starts in others. */
  chargeTo(call: Call): void {
    this.call = call;
    for (const use of this.use) use.call = call;
  }

  start(blocking: boolean): void {
    activity.count++;
    this.active = this.owed = true;
    this.#arrived = false;
    this.onStart();
    for (const use of this.use) use.checkUnused();
    if (!blocking) for (const use of this.use) use.hold();
  }

  arrive(outcome: Outcome): void {
    if (this.#arrived) return;
    this.#arrived = true;
    activity.count++;
    this.onArrival(outcome);
    for (const use of this.use) {
      use.checkUnchanged();
      use.release();
      if (isCancelled(outcome.numbers, outcome.at)) continue;
      use.deliver(bytesIn(outcome.numbers, outcome.at));
    }
  }

  dispose(): void {
    for (const use of this.use) use.dispose();
  }

  /** The program may learn in other ways that a freed request is done, and reuse its arrays. */
  abandon(): void {
    this.owed = false;
    for (const use of this.use) use.release();
  }
}

/** By native handle. A request that is not here is one that the checker does not understand. */
export const operations = new Map<number, Operation>();

/** Freed receives that are still active. */
export const unobserved = new Set<number>();

/** Records the request that a native call has just made. */
export function enroll(id: number, form: Form, operation: Operation): void {
  operations.set(id, operation);
  operation.persistent = form === Form.Persistent;
  if (form !== Form.Blocking) for (const use of operation.use) use.retain();
  if (form !== Form.Persistent) operation.start(form === Form.Blocking);
}

export function forget(id: number): void {
  operations.get(id)?.dispose();
  operations.delete(id);
}

export function complete(id: number, outcome: Outcome): void {
  const operation = operations.get(id);
  if (operation === undefined) {
    activity.count++;
    return;
  }
  operation.arrive(outcome);
  operation.active = false;
  unobserved.delete(id);
  if (!operation.persistent) forget(id);
}

/** Takes note of those that MPI has completed, without completing them. */
export function peek(ids: Iterable<number>): void {
  for (const id of ids) {
    const operation = operations.get(id);
    const numbers = operation?.active ? addon.requestPeek(id) : null;
    if (numbers === null) continue;
    operation?.arrive({ numbers, at: 0 });
    unobserved.delete(id);
  }
}

/** A freed receive's data must be in place by the time the program can know that it was sent. */
export function peekUnobserved(): void {
  if (unobserved.size > 0) peek(unobserved);
}
