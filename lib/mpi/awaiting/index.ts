/** Makes every `Request` awaitable. */
import { isAttached } from '../../core/addon.js';
import { context, enter, makeError, raise } from '../../errors/errors.js';
import { addMethods } from '../../core/mixin.js';
import { resume } from '../requests/interruptions.js';
import { Operation, poll } from '../requests/pending.js';
import { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import { addAwaiter, removeAwaiter, type Awaiter } from './awaited.js';
import { spinOn, wake } from './poller.js';
import { onAbort, signalIn, type AbortOptions } from './signals.js';

export type { AbortOptions };

type Resolve = (status: Status) => void;
type Reject = (error: unknown) => void;

function settle(request: Request, resolve: Resolve, reject: Reject): void {
  if (request.freed) {
    return reject(makeError('MPI_ERR_REQUEST', 'the request has been freed.', request.call));
  }
  // Another wait has been told of an interruption.
  if (!request.finished) return void awaitRequest(request, resolve, reject);
  const { error: failure } = request;
  if (failure === null) return resolve(request.status);
  resume(request);
  // This may run inside another call, whose own errors must still find their handler.
  const { call, subject } = context;
  try {
    enter(request.call, request.subject);
    raise(failure);
  } catch (error) {
    reject(error);
  }
  enter(call, subject);
}

function awaitRequest(request: Request, resolve: Resolve, reject: Reject): Awaiter {
  const awaiter: Awaiter = { request, reject, previous: null, next: null };
  addAwaiter(awaiter);
  request.onFinish(() => {
    if (removeAwaiter(awaiter)) settle(request, resolve, reject);
  });
  wake();
  return awaiter;
}

function awaitUntil(signal: AbortSignal, request: Request, resolve: Resolve, reject: Reject): void {
  const withdraw = onAbort(signal, abort);
  const fail: Reject = (error) => {
    withdraw();
    reject(error);
  };
  const succeed: Resolve = (status) => {
    withdraw();
    if (status.cancelled && signal.aborted) reject(signal.reason);
    else resolve(status);
  };
  const awaiter = awaitRequest(request, succeed, fail);
  if (signal.aborted) abort();

  function abort(): void {
    // Cancelling alone does not make MPI look at what has arrived.
    poll([request]);
    if (request.finished || request.freed) return;
    // Only MPI knows whether a message has matched, so its answer settles the promise.
    if (request.operation === Operation.Receive && request.secondId < 0 && request.id >= 0) {
      request.cancel();
      wake();
    } else if (removeAwaiter(awaiter)) {
      fail(signal.reason);
    }
  }
}

class Awaitable {
  /** Lets `await` wait for the operation, while the event loop runs. `MPI_Test` */
  then<Fulfilled = Status, Rejected = never>(
    this: Request,
    onFulfilled?: ((status: Status) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    const isThere = !this.freed && isAttached() && (this.finished || spinOn(this));
    if (!isThere || this.error !== null || typeof onFulfilled !== 'function')
      return this.done().then(onFulfilled, onRejected);
    return Promise.resolve(this.status).then(onFulfilled);
  }

  /**
   * A promise of the status. When `signal` aborts, a receive is cancelled and the promise rejects
   * with the signal's reason, unless a message has already matched. Any other operation goes on,
   * and only the wait ends. `MPI_Test`, `MPI_Cancel`
   */
  done(this: Request, options?: AbortOptions): Promise<Status> {
    return new Promise((resolve, reject) => {
      enter('done', this.subject);
      const signal = signalIn(options);
      if (signal) awaitUntil(signal, this, resolve, reject);
      else awaitRequest(this, resolve, reject);
    });
  }
}

declare module '../requests/request.js' {
  interface Request extends Awaitable {}
}

addMethods(Request, Awaitable);
