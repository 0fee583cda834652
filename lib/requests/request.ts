import { isAttached, native } from '../addon.js';
import type { Witness } from '../buffers/witness.js';
import { context, fail, raise, type ErrorSubject, type MpiError } from '../errors.js';
import { failFreed } from '../handle.js';
import { Completion } from './batch.js';
import { advanceOne, Operation } from './pending.js';
import { runProgressHook } from './progress.js';
import { EMPTY_STATUS, type Status } from './status.js';

/**
 * An operation under way. Until it completes, its send buffer must not be changed, nor its receive
 * buffer touched. `MPI_Request`
 */
export class Request {
  /** @internal The native handles, each -1 once it has completed. Only `isendrecv` has two. */
  declare id: number;
  /** @internal */ declare secondId: number;
  /** @internal The call that started it, and on what. */
  declare readonly call: string;
  /** @internal */ declare readonly subject: ErrorSubject | null;
  /** @internal */ declare readonly operation: Operation;
  /** @internal The size of the items that its status counts; -1 if its status is empty. */
  declare readonly itemSize: number;
  /** @internal What holds the arrays in use, unless they are empty. */
  declare first: Witness | null;
  /** @internal */ declare second: Witness | null;
  /** @internal The outcome, once it has finished. */
  declare status: Status;
  /** @internal */ declare error: MpiError | null;
  /** @internal Whether a wait or a test has given the outcome, which makes it inactive. */
  declare reported: boolean;
  /** @internal */ declare freed: boolean;
  /** @internal */ declare listener: (() => void) | null;
  /** @internal The last batch that it was put in. */
  declare mark: number;

  /** @internal */
  constructor(
    id: number,
    call: string,
    subject: ErrorSubject | null,
    operation: Operation,
    itemSize: number,
    first: Witness | null,
    second: Witness | null,
  ) {
    this.id = id;
    this.secondId = -1;
    this.call = call;
    this.subject = subject;
    this.operation = operation;
    this.itemSize = itemSize;
    this.first = first;
    this.second = second;
    this.status = EMPTY_STATUS;
    this.error = null;
    this.reported = false;
    this.freed = false;
    this.listener = null;
    this.mark = -1;
  }

  /** @internal Whether MPI has completed it, which the caller may not know yet. */
  get finished(): boolean {
    return this.id < 0 && this.secondId < 0;
  }

  /** @internal Runs `listener` once, when it has finished or been freed; at once if it has. */
  onFinish(listener: () => void): void {
    const earlier = this.listener;
    if (this.finished || this.freed) listener();
    else if (earlier === null) this.listener = listener;
    else this.listener = (): void => (earlier(), listener());
  }

  /** @internal */
  notify(): void {
    const { listener } = this;
    this.listener = null;
    listener?.();
  }

  /** @internal Gives the outcome of a finished request, and makes it inactive. */
  report(): Status {
    if (this.reported) return EMPTY_STATUS;
    this.reported = true;
    return this.#outcome();
  }

  #outcome(): Status {
    if (this.error === null) return this.status;
    context.subject = this.subject;
    return raise(this.error);
  }

  #open(call: string): void {
    context.call = call;
    context.subject = this.subject;
    if (this.freed) failFreed('MPI_ERR_REQUEST', 'the request');
  }

  #poll(call: string): boolean {
    runProgressHook();
    this.#open(call);
    if (!this.finished) advanceOne(Completion.TestSome, this);
    return this.finished;
  }

  /** Blocks until the operation completes. A second wait gives an empty status. `MPI_Wait` */
  wait(): Status {
    this.#open('wait');
    while (!this.finished) advanceOne(Completion.WaitAll, this);
    return this.report();
  }

  /** As `wait`, but gives `null` at once if the operation is still under way. `MPI_Test` */
  test(): Status | null {
    return this.#poll('test') ? this.report() : null;
  }

  /** As `test`, but the request stays active: a wait must follow. `MPI_Request_get_status` */
  getStatus(): Status | null {
    if (!this.#poll('getStatus')) return null;
    return this.reported ? EMPTY_STATUS : this.#outcome();
  }

  /** Asks to cancel. The status of the wait that must follow tells if it was. `MPI_Cancel` */
  cancel(): void {
    this.#open('cancel');
    if (this.operation === Operation.Other) {
      fail(
        'MPI_ERR_REQUEST',
        `only sends and receives can be cancelled, and this is ${this.call}.`,
      );
    }
    if (this.id >= 0) native.requestCancel(this.id);
  }

  /** Lets the operation finish unobserved. If it fails, the job ends. `MPI_Request_free` */
  free(): void {
    if (this.freed) return;
    this.#open('free');
    const wasPending = !this.finished && isAttached();
    this.freed = true;
    if (wasPending) advanceOne(Completion.TestSome, this);
    this.notify();
  }

  [Symbol.dispose](): void {
    this.free();
  }
}
