/** Operations that are set up once and started many times. */
import { native } from '../addon.js';
import { failDetached } from '../buffers/describe.js';
import type { View } from '../buffers/types.js';
import { context, enter, fail, failType, type ErrorSubject } from '../errors.js';
import { frame, Slot } from '../frame.js';
import { failFreed, Handle } from '../handle.js';
import { batchFor } from './batch.js';
import { track, wasDetached, type Operation } from './pending.js';
import { Request } from './request.js';
import { EMPTY_STATUS, type Status } from './status.js';

/** The addon leaves MPI's error to be thrown here, once what did start has been recorded. */
function checkStarted(): void {
  if (frame[Slot.SecondResult] !== 0) fail(...native.describeError(frame[Slot.SecondResult]));
}

const unfreed = new WeakMap<object, number>();

function count(subject: object | null, change: number): void {
  if (subject !== null) unfreed.set(subject, persistentRequestsOn(subject) + change);
}

/** How many have been made on a communicator and not yet freed. */
export function persistentRequestsOn(subject: object): number {
  return unfreed.get(subject) ?? 0;
}

/** An operation with its arguments bound. It holds its buffers until it is freed. */
export class PersistentRequest extends Handle {
  /** @internal The latest start. */
  current: Request | null = null;
  /** @internal */ readonly call: string = context.call;
  /** @internal */ readonly subject: ErrorSubject | null = context.subject;
  /** @internal */ declare readonly operation: Operation;
  /** @internal */ declare readonly itemSize: number;
  /** @internal */ first: View | null;
  /** @internal */ second: View | null;

  /** @internal */
  constructor(
    id: number,
    operation: Operation,
    itemSize: number,
    first: View | null,
    second: View | null,
  ) {
    super(id);
    this.operation = operation;
    this.itemSize = itemSize;
    this.first = first;
    this.second = second;
    count(this.subject, 1);
  }

  /** Whether it has been started, and has not yet been seen to complete. */
  get active(): boolean {
    return this.#open('active')?.finished === false;
  }

  /** Starts the operation on what its buffers hold now. `MPI_Start` */
  start(): Request {
    enter('start', this.subject);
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

  #open(call: string): Request | null {
    enter(call, this.subject);
    if (this.id < 0) failFreed('MPI_ERR_REQUEST', 'the request');
    return this.current;
  }

  /** @internal */
  checkStartable(name: string): void {
    const active = this.current !== null && !this.current.finished;
    if (this.id >= 0 && !active && !wasDetached(this.first) && !wasDetached(this.second)) return;
    context.subject = this.subject;
    if (this.id < 0) failFreed('MPI_ERR_REQUEST', name);
    if (active)
      fail('MPI_ERR_REQUEST', `${name} is still active. Wait for it before starting it again.`);
    failDetached(`a buffer of ${name}`);
  }

  /** @internal */
  started(): Request {
    const { id, call, subject, operation, itemSize, first, second } = this;
    return (this.current = track(
      new Request(id, call, subject, operation, itemSize, first, second),
    ));
  }

  /** @internal */
  protected release(): void {
    native.requestFree(this.id);
    this.first = this.second = null;
    count(this.subject, -1);
  }
}

/** Starts them all, in order. `MPI_Startall` */
export function startall(requests: readonly PersistentRequest[]): Request[] {
  enter('startall');
  if (!Array.isArray(requests)) failType('requests', 'an array', requests);
  const { length } = requests;
  const list = new Array<PersistentRequest>(length);
  for (let i = 0; i < length; i++) {
    const request: unknown = requests[i];
    if (request instanceof PersistentRequest) list[i] = request;
    else failType(`requests[${i}]`, 'a PersistentRequest', request);
  }

  const batch = batchFor(length);
  for (let i = 0; i < length; i++) {
    list[i].checkStartable('a request');
    batch[i] = list[i].id;
  }
  frame[Slot.Item] = length;
  native.start();
  const count = frame[Slot.Result] | 0;
  const started = new Array<Request>(count);
  for (let i = 0; i < count; i++) started[i] = list[i].started();
  if (count < length) context.subject = list[count].subject;
  checkStarted();
  return started;
}
