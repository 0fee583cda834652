/** Puts, gets and accumulates, in their plain and request-based forms. */
import { native } from '../../core/addon.js';
import { pin } from '../../core/buffers/pin.js';
import { NOTHING, RECV, SEND } from '../../core/buffers/side.js';
import { NoArray, stage, stageNothing } from '../../core/buffers/stage.js';
import type { RecvBuffer, SendBuffer, View } from '../../core/buffers/types.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { context, fail } from '../../errors/errors.js';
import type { Op } from '../ops/op.js';
import { NO_OP } from '../ops/predefined.js';
import { launched, NO_STATUS, type Launched } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import { Request } from '../requests/request.js';
import type { Peer } from './epochs.js';
import { aimElement, aimOp } from './operations.js';
import { aimAgain, aimAt, aimLayout, readLayout, type TargetLayout } from './target.js';
import { Win } from './win.js';

declare module '../../core/addon.js' {
  interface Addon {
    winPut(origin: View): void;
    winGet(unused: null, origin: View): void;
    winAccumulate(origin: View): void;
    winGetAccumulate(origin: View, result: View): void;
  }
}

type Forms = Form.Blocking | Form.Nonblocking;

/** A request holds its own arrays; any other access leaves them with the epoch. */
function hold(peer: Peer, form: Forms, array: View): void {
  if (form === Form.Blocking) peer.hold(array);
  else pin(array);
}

function started<F extends Forms>(win: Win, form: F, first: View, second?: View): Launched<F> {
  win.epochs.accessed = true;
  return launched(form, Operation.Other, NO_STATUS, first, second);
}

/** For an access to no rank or of no bytes, which libraries treat each in its own way. */
function skipped<F extends Forms>(win: Win, form: F): Launched<F> {
  if (form === Form.Blocking) return undefined as Launched<F>;
  return new Request(-1, context.call, win, Operation.Other, NO_STATUS, null) as Launched<F>;
}

function put<F extends Forms>(
  win: Win,
  form: F,
  buffer: unknown,
  rank: number,
  offset: number,
  target?: TargetLayout,
): Launched<F> {
  const layout = readLayout(target);
  const origin = stage(SEND, buffer, 'the buffer');
  aimLayout(win, SEND, layout);
  const peer = aimAt(win, form, rank, offset, SEND.bytes);
  if (peer === null) return skipped(win, form);
  hold(peer, form, origin);
  native.winPut(origin);
  return started(win, form, origin);
}

function get<F extends Forms>(
  win: Win,
  form: F,
  buffer: unknown,
  rank: number,
  offset: number,
  target?: TargetLayout,
): Launched<F> {
  const layout = readLayout(target);
  const origin = stage(RECV, buffer, 'the buffer');
  aimLayout(win, RECV, layout);
  const peer = aimAt(win, form, rank, offset, RECV.bytes);
  if (peer === null) return skipped(win, form);
  hold(peer, form, origin);
  native.winGet(null, origin);
  return started(win, form, origin);
}

function accumulate<F extends Forms>(
  win: Win,
  form: F,
  buffer: unknown,
  rank: number,
  offset: number,
  op: Op,
  target?: TargetLayout,
): Launched<F> {
  const layout = readLayout(target);
  const origin = stage(SEND, buffer, 'the buffer');
  if (op === NO_OP) fail('MPI_ERR_OP', 'NO_OP would do nothing here. It is for getAccumulate.');
  aimOp(op, aimElement(aimLayout(win, SEND, layout), SEND));
  const peer = aimAt(win, form, rank, offset, SEND.bytes);
  if (peer === null) return skipped(win, form);
  hold(peer, form, origin);
  native.winAccumulate(origin);
  return started(win, form, origin);
}

function getAccumulate<F extends Forms>(
  win: Win,
  form: F,
  buffer: unknown,
  result: unknown,
  rank: number,
  offset: number,
  op: Op,
  target?: TargetLayout,
): Launched<F> {
  const layout = readLayout(target);
  const origin =
    op === NO_OP ? stageNothing(SEND, NoArray.Ignored) : stage(SEND, buffer, 'the buffer');
  const into = stage(RECV, result, 'the result');
  const type = aimLayout(win, RECV, layout);
  if (origin !== NOTHING) {
    aimElement(type, SEND);
    if (SEND.bytes !== RECV.bytes) {
      fail('MPI_ERR_COUNT', `the buffer holds ${SEND.contents}, but the result ${RECV.contents}.`);
    }
  }
  aimOp(op, aimElement(type, RECV));
  const peer = aimAt(win, form, rank, offset, RECV.bytes);
  if (peer === null) return skipped(win, form);
  if (origin !== NOTHING) hold(peer, form, origin);
  hold(peer, form, into);
  native.winGetAccumulate(origin, into);
  return started(win, form, origin, into);
}

/** An access only starts. Its arrays must be left alone until a synchronization completes it. */
class Accesses {
  /** Writes `buffer` to the part of `rank`, from element `offset` on. `MPI_Put` */
  put(this: Win, buffer: SendBuffer, rank: number, offset = 0, target?: TargetLayout): void {
    this.open('put');
    if (target === undefined && aimAgain(this, SEND, buffer, rank, offset)) {
      native.winPut(buffer);
      this.epochs.accessed = true;
    } else {
      put(this, Form.Blocking, buffer, rank, offset, target);
    }
  }

  /** Fills `buffer` from the part of `rank`, from element `offset` on. `MPI_Get` */
  get(this: Win, buffer: RecvBuffer, rank: number, offset = 0, target?: TargetLayout): void {
    this.open('get');
    if (target === undefined && aimAgain(this, RECV, buffer, rank, offset)) {
      native.winGet(null, buffer);
      this.epochs.accessed = true;
    } else {
      get(this, Form.Blocking, buffer, rank, offset, target);
    }
  }

  /** Combines `buffer` into the target by a predefined op, each element atomically. `MPI_Accumulate` */
  accumulate(
    this: Win,
    buffer: SendBuffer,
    rank: number,
    offset: number,
    op: Op,
    target?: TargetLayout,
  ): void {
    this.open('accumulate');
    accumulate(this, Form.Blocking, buffer, rank, offset, op, target);
  }

  /**
   * As `accumulate`, and `result` receives what the target held before. With `NO_OP` it is an
   * atomic read, and `buffer` may be `null`. `MPI_Get_accumulate`
   */
  getAccumulate(
    this: Win,
    buffer: SendBuffer | null,
    result: RecvBuffer,
    rank: number,
    offset: number,
    op: Op,
    target?: TargetLayout,
  ): void {
    this.open('getAccumulate');
    getAccumulate(this, Form.Blocking, buffer, result, rank, offset, op, target);
  }

  /** A `put` under a lock, whose request completes when `buffer` may be reused. `MPI_Rput` */
  rput(this: Win, buffer: SendBuffer, rank: number, offset = 0, target?: TargetLayout): Request {
    this.open('rput');
    return put(this, Form.Nonblocking, buffer, rank, offset, target);
  }

  /** A `get` under a lock, whose request completes when `buffer` is filled. `MPI_Rget` */
  rget(this: Win, buffer: RecvBuffer, rank: number, offset = 0, target?: TargetLayout): Request {
    this.open('rget');
    return get(this, Form.Nonblocking, buffer, rank, offset, target);
  }

  /** An `accumulate` under a lock, with a request as for `rput`. `MPI_Raccumulate` */
  raccumulate(
    this: Win,
    buffer: SendBuffer,
    rank: number,
    offset: number,
    op: Op,
    target?: TargetLayout,
  ): Request {
    this.open('raccumulate');
    return accumulate(this, Form.Nonblocking, buffer, rank, offset, op, target);
  }

  /** A `getAccumulate` under a lock, with a request as for `rget`. `MPI_Rget_accumulate` */
  rgetAccumulate(
    this: Win,
    buffer: SendBuffer | null,
    result: RecvBuffer,
    rank: number,
    offset: number,
    op: Op,
    target?: TargetLayout,
  ): Request {
    this.open('rgetAccumulate');
    return getAccumulate(this, Form.Nonblocking, buffer, result, rank, offset, op, target);
  }
}

declare module './win.js' {
  interface Win extends Accesses {}
}

addMethods(Win, Accesses);
