/** Operations that are set up once and started many times. */
import { native } from '../../core/addon.js';
import { failDetached } from '../../core/buffers/describe.js';
import { wasDetached, type Witness } from '../../core/buffers/witness.js';
import { frame, Slot } from '../../core/frame.js';
import { failFreed, Handle } from '../../core/handle.js';
import { outOfLine } from '../../core/out-of-line.js';
import { context, enter, fail, failType, type ErrorSubject } from '../../errors/errors.js';
import { batchFor, copyOf } from './batch.js';
import { isInterrupted } from './interruptions.js';
import { admit } from './limits.js';
import { needsPacing, pace, paced } from './pacing.js';
import { detachedError, held, Operation, track } from './pending.js';
import { destOf, Flag, Request } from './request.js';
import { EMPTY_STATUS, type Status } from './status.js';
import { RequestTable } from './table.js';

/** The addon leaves MPI's error to be thrown here, once what did start has been recorded. */
function checkStarted(): void {
  if (frame[Slot.SecondResult] !== 0) fail(...native.describeError(frame[Slot.SecondResult]));
}

const latestStarts = new RequestTable();
const unfreed = new WeakMap<object, number>();

function count(subject: object | null, change: number): void {
  held.count += change;
  if (subject !== null) unfreed.set(subject, persistentRequestsOn(subject) + change);
}

/** How many have been made on a communicator and not yet freed. */
export function persistentRequestsOn(subject: object): number {
  return unfreed.get(subject) ?? 0;
}

/** Copies between the caller's arrays and those that MPI has in their place. */
export interface Relay {
  beforeStart(): void;
  afterFinish(): void;
  /** Whether an array of the caller's has been detached, or has shrunk. */
  isLost(): boolean;
}

/** An operation with its arguments bound. It holds its buffers until it is freed. */
export class PersistentRequest extends Handle {
  /** @internal */ readonly call: string = context.call;
  /** @internal */ readonly subject: ErrorSubject | null = context.subject;
  /** @internal */ declare readonly flags: number;
  /** @internal */ declare readonly itemSize: number;
  /** @internal */ first: Witness | null;
  /** @internal */ second: Witness | null;
  /** @internal */ relay: Relay | null = null;

  /** @internal */
  constructor(
    id: number,
    flags: number,
    itemSize: number,
    first: Witness | null,
    second: Witness | null,
  ) {
    super(id);
    this.flags = flags;
    this.itemSize = itemSize;
    this.first = first;
    this.second = second;
    latestStarts.set(id, null);
    count(this.subject, 1);
  }

  /** @internal The latest start. Not for a freed request. */
  get current(): Request | null {
    return latestStarts.entries[this.id];
  }

  /** Whether it has been started, and has not yet been seen to complete. */
  get active(): boolean {
    return this.#open('active')?.finished === false;
  }

  /** Starts the operation on what its buffers hold now. `MPI_Start` */
  start(): Request {
    enter('start', this.subject);
    admit(1);
    return --pace.credit < 0 ? startPaced(this) : this.startNow();
  }

  /** @internal */
  startNow(): Request {
    this.checkStartable('the request');
    batchFor(1)[0] = this.id;
    frame[Slot.Item] = 1;
    native.start();
    checkStarted();
    return this.started();
  }

  /** Waits for the latest start; gives an empty status if none is active. `MPI_Wait` */
  wait(): Status {
    return this.#open('wait')?.wait() ?? EMPTY_STATUS;
  }

  /** `MPI_Test` */
  test(): Status | null {
    const request = this.#open('test');
    return request === null ? EMPTY_STATUS : request.test();
  }

  /** `MPI_Request_get_status` */
  getStatus(): Status | null {
    const request = this.#open('getStatus');
    return request === null ? EMPTY_STATUS : request.getStatus();
  }

  /** Asks to cancel the latest start. `MPI_Cancel` */
  cancel(): void {
    this.#open('cancel')?.cancel();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const state = this.id < 0 ? 'freed' : isBusy(this) ? 'active' : 'inactive';
    return `PersistentRequest { ${this.call}, ${state} }`;
  }

  #open(call: string): Request | null {
    enter(call, this.subject);
    if (this.id < 0) failFreed('MPI_ERR_REQUEST', 'the request');
    return this.current;
  }

  /** @internal */
  checkStartable(name: string): void {
    if (!isStartable(this)) refuseStart(this, name);
    this.relay?.beforeStart();
  }

  /** @internal */
  started(): Request {
    const { id, call, subject, flags, itemSize, first, second, relay } = this;
    const request = new Request(id, call, subject, flags, itemSize, first);
    if (second !== null) request.extend().second = second;
    if (relay !== null) relayOnFinish(request, relay);
    latestStarts.set(id, request);
    return track(request);
  }

  /** @internal */
  protected release(): void {
    native.requestFree(this.id);
    latestStarts.set(this.id, null);
    this.first = this.second = null;
    count(this.subject, -1);
  }
}

const startPaced = outOfLine((request: PersistentRequest): Request => {
  context.subject = request.subject;
  const isSend = (request.flags & Flag.Operation) === Operation.Send;
  return paced(isSend ? destOf(request.flags) : -1, () => request.startNow());
});

/** Null if the list need not be paced, or is wrong: starting it whole then refuses it. */
const startAllPaced = outOfLine((list: unknown[]): Request[] | null => {
  const isSound = (each: unknown): each is PersistentRequest =>
    each instanceof PersistentRequest && isStartable(each);
  if (!needsPacing() || !list.every(isSound) || new Set(list).size < list.length) return null;
  pace.credit = 0;
  return list.map((request) => (--pace.credit < 0 ? startPaced(request) : request.startNow()));
});

export function relayOnFinish(request: Request, relay: Relay): void {
  const listen = (): void => {
    // A listener is also told when the request is freed, and this one must hear of the end.
    if (!request.finished) request.extend().listener = listen;
    else if (relay.isLost()) request.extend().error ??= detachedError(request.call);
    else if (request.error === null) relay.afterFinish();
  };
  request.onFinish(listen);
}

function isBusy({ current }: PersistentRequest): boolean {
  return current !== null && (current.id >= 0 || isInterrupted(current));
}

function isStartable(request: PersistentRequest): boolean {
  const { id, first, second } = request;
  return id >= 0 && !isBusy(request) && !wasDetached(first) && !wasDetached(second);
}

function refuseStart(request: PersistentRequest, name: string): never {
  context.subject = request.subject;
  if (request.id < 0) failFreed('MPI_ERR_REQUEST', name);
  if (isBusy(request))
    fail('MPI_ERR_REQUEST', `${name} is still active. Wait for it before starting it again.`);
  return failDetached(`a buffer of ${name}`);
}

/** Starts them all, in order. `MPI_Startall` */
export function startall(requests: readonly PersistentRequest[]): Request[] {
  const list = copyOf('startall', requests) as (PersistentRequest | Request)[];
  admit(list.length);
  const { length } = list;
  const started = (pace.credit -= length) < 0 ? startAllPaced(list) : null;
  if (started !== null) return started;
  const batch = batchFor(length);
  for (let i = 0; i < length; i++) {
    const request: unknown = list[i];
    if (!(request instanceof PersistentRequest))
      failType(`requests[${i}]`, 'a PersistentRequest', request);
    request.checkStartable('a request');
    batch[i] = request.id;
  }
  frame[Slot.Item] = length;
  native.start();
  const count = frame[Slot.Result];
  for (let i = 0; i < count; i++) list[i] = (list[i] as PersistentRequest).started();
  if (count < length) context.subject = list[count].subject;
  checkStarted();
  return list as Request[];
}
