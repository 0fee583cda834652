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
import { resume } from './interruptions.js';
import { advanceOne, Operation } from './pending.js';
import { runProgressHook } from './progress.js';
import { EMPTY_STATUS, type Status } from './status.js';

/** What most requests do without. Every field costs each message time in the garbage collector. */
export class Extras {
  /** Only `isendrecv` has two native handles. */
  secondId = -1;
  second: Witness | null = null;
  /** The handle of a receive that only seems to have finished: see interruptions.ts. */
  postedId = -1;
  error: MpiError | null = null;
  listener: (() => void) | null = null;
}

/** Kept in one number with the `Operation`, and above them a send's destination. */
export const enum Flag {
  /** The mask. */
  Operation = 3,
  /** A wait or a test has given the outcome, which makes the request inactive. */
  Reported = 4,
  Freed = 8,
  /** A send that needs no receive to complete, only room in the transport. */
  Small = 16,
}

const DEST_SHIFT = 5;

/** The flags of a send. Those of one to `PROC_NULL`, which is never pending, name any rank. */
export function sendTo(dest: number, isSmall: boolean): number {
  return Operation.Send | (isSmall ? Flag.Small : 0) | ((dest & 0x1ffffff) << DEST_SHIFT);
}

export function destOf(flags: number): number {
  return flags >> DEST_SHIFT;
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
    return this.flags & Flag.Operation;
  }

  /** @internal */
  get dest(): number {
    return destOf(this.flags);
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

  /** @internal Makes it active again. */
  unreport(): void {
    this.flags &= ~Flag.Reported;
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
    resume(this);
    if (this.id >= 0) native.requestCancel(this.id);
  }

  /** Lets the operation finish unobserved. If it fails, the job ends. `MPI_Request_free` */
  free(): void {
    if (this.freed) return;
    open(this, 'free');
    resume(this);
    const wasPending = !this.finished && isAttached();
    this.flags |= Flag.Freed;
    if (wasPending) advanceOne(Completion.TestSome, this);
    this.notify();
  }

  [Symbol.dispose](): void {
    this.free();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Request { ${this.call}, ${stateOf(this)} }`;
  }
}

// Not private methods, for which V8 would put one more field in every request.

function outcomeOf(request: Request): Status {
  const { error, status, subject } = request;
  if (error === null) return status;
  resume(request);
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

/** As last seen: looking at a request makes no MPI call. */
function stateOf({ freed, finished, error, status, operation }: Request): string {
  if (freed || !finished) return freed ? 'freed' : 'pending';
  if (error !== null) return `failed with ${error.code}`;
  if (status.cancelled) return 'cancelled';
  if (operation !== Operation.Receive || status.source < 0) return 'complete';
  return `received ${status.bytes} bytes from rank ${status.source} with tag ${status.tag}`;
}
