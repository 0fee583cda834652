import { isAttached, native } from '../../core/addon.js';
import type { Witness } from '../../core/buffers/witness.js';
import { failFreed } from '../../core/handle.js';
import {
  context,
  enter,
  fail,
  raise,
  type ErrorSubject,
  type MpiError,
} from '../../errors/errors.js';
import { Completion } from './batch.js';
import { advanceOne, Operation } from './pending.js';
import { runProgressHook } from './progress.js';
import { EMPTY_STATUS, type Status } from './status.js';

/** What most requests do without. Every field costs each message time in the garbage collector. */
export class Extras {
  /** Only `isendrecv` has two native handles. */
  secondId = -1;
  second: Witness | null = null;
  error: MpiError | null = null;
  listener: (() => void) | null = null;
}

/** Kept in one number with the `Operation`, and above them a send's destination. */
export const enum Flag {
  /** A wait or a test has given the outcome, which makes the request inactive. */
  Reported = 4,
  Freed = 8,
}

const DEST_SHIFT = 4;

/** The flags of a send. Those of one to `PROC_NULL`, which is never pending, name any rank. */
export function sendTo(dest: number): number {
  return Operation.Send | ((dest & 0x3ffffff) << DEST_SHIFT);
}

/**
 * An operation under way. Until it completes, its send buffer must not be changed, nor its receive
 * buffer touched. `MPI_Request`
 */
export class Request {
  /** @internal The native handle, or -1 once that has completed. */
  declare id: number;
  /** @internal The call that started it, and on what. */
  declare readonly call: string;
  /** @internal */ declare readonly subject: ErrorSubject | null;
  /** @internal */ declare flags: number;
  /** @internal The size of the items that its status counts; -1 if its status is empty. */
  declare readonly itemSize: number;
  /** @internal What holds the array in use, unless that is empty. */
  declare first: Witness | null;
  /** @internal The outcome, once it has finished. */
  declare status: Status;
  /** @internal */ declare extras: Extras | null;

  /** @internal */
  constructor(
    id: number,
    call: string,
    subject: ErrorSubject | null,
    flags: number,
    itemSize: number,
    first: Witness | null,
  ) {
    this.id = id;
    this.call = call;
    this.subject = subject;
    this.flags = flags;
    this.itemSize = itemSize;
    this.first = first;
    this.status = EMPTY_STATUS;
    this.extras = null;
  }

  /** @internal */
  extend(): Extras {
    return (this.extras ??= new Extras());
  }

  /** @internal */
  get operation(): Operation {
    return this.flags & (Flag.Reported - 1);
  }

  /** @internal */
  get dest(): number {
    return this.flags >> DEST_SHIFT;
  }

  /** @internal */
  get reported(): boolean {
    return (this.flags & Flag.Reported) !== 0;
  }

  /** @internal */
  get freed(): boolean {
    return (this.flags & Flag.Freed) !== 0;
  }

  /** @internal */
  get secondId(): number {
    return this.extras === null ? -1 : this.extras.secondId;
  }

  /** @internal */
  get error(): MpiError | null {
    return this.extras === null ? null : this.extras.error;
  }

  /** @internal Whether MPI has completed it, which the caller may not know yet. */
  get finished(): boolean {
    return this.id < 0 && this.secondId < 0;
  }

  /** @internal Runs `listener` once, when it has finished or been freed; at once if it has. */
  onFinish(listener: () => void): void {
    if (this.finished || this.freed) return listener();
    const extras = this.extend();
    const earlier = extras.listener;
    extras.listener = earlier === null ? listener : (): void => (earlier(), listener());
  }

  /** @internal */
  notify(): void {
    if (this.extras === null) return;
    const { listener } = this.extras;
    this.extras.listener = null;
    listener?.();
  }

  /** @internal Gives the outcome of a finished request, and makes it inactive. */
  report(): Status {
    if (this.reported) return EMPTY_STATUS;
    this.flags |= Flag.Reported;
    return this.extras === null ? this.status : outcomeOf(this);
  }

  /** Blocks until the operation completes. A second wait gives an empty status. `MPI_Wait` */
  wait(): Status {
    open(this, 'wait');
    while (!this.finished) advanceOne(Completion.WaitAll, this);
    return this.report();
  }

  /** As `wait`, but gives `null` at once if the operation is still under way. `MPI_Test` */
  test(): Status | null {
    return isDone(this, 'test') ? this.report() : null;
  }

  /** As `test`, but the request stays active: a wait must follow. `MPI_Request_get_status` */
  getStatus(): Status | null {
    if (!isDone(this, 'getStatus')) return null;
    return this.reported ? EMPTY_STATUS : outcomeOf(this);
  }

  /** Asks to cancel. The status of the wait that must follow tells if it was. `MPI_Cancel` */
  cancel(): void {
    open(this, 'cancel');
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
    open(this, 'free');
    const wasPending = !this.finished && isAttached();
    this.flags |= Flag.Freed;
    if (wasPending) advanceOne(Completion.TestSome, this);
    this.notify();
  }

  [Symbol.dispose](): void {
    this.free();
  }
}

// Not private methods, for which V8 would put one more field in every request.

function outcomeOf({ error, status, subject }: Request): Status {
  if (error === null) return status;
  context.subject = subject;
  return raise(error);
}

function open(request: Request, call: string): void {
  enter(call, request.subject);
  if (request.freed) failFreed('MPI_ERR_REQUEST', 'the request');
}

function isDone(request: Request, call: string): boolean {
  runProgressHook();
  open(request, call);
  if (!request.finished) advanceOne(Completion.TestSome, request);
  return request.finished;
}
