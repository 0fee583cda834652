/** Reductions that give a rank the whole result, or all of it up to that rank. */
import { native } from '../../core/addon.js';
import { NOTHING, RECV, SEND } from '../../core/buffers/side.js';
import type {
  Like,
  Memory,
  OnShared,
  RecvBuffer,
  SendBuffer,
  View,
} from '../../core/buffers/types.js';
import { PROC_NULL, type InPlace } from '../../core/constants.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { enter } from '../../errors/errors.js';
import { Comm, SELF_ID } from '../communicators/comm.js';
import { Intracomm } from '../communicators/intracomm.js';
import { isRoot } from '../communicators/ranks.js';
import type { Op } from '../ops/op.js';
import { SUM } from '../ops/predefined.js';
import { aim, type Launched } from '../requests/forms.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import { aimRoot, BYSTANDER, done, openBlocking, openNonblocking, stageSide } from './common.js';
import { stageFlat } from './flat.js';
import { aimOp, checkReceive, roomForResult } from './operands.js';
import { cellFor, type Reduced, type Scalar } from './scalars.js';

declare module '../../core/addon.js' {
  interface Addon {
    reduce(out: View, into: View): void;
    allreduce(out: View, into: View): void;
    scan(out: View, into: View): void;
    exscan(out: View, into: View): void;
    reduceLocal(input: View, inout: View): void;
  }
}

function reduce<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  op: unknown,
  root: number,
): Launched<F> {
  const receives = isRoot(comm, aimRoot(comm, root));
  const idle = root === PROC_NULL;
  if (idle && send === null) [send, op] = [BYSTANDER, SUM];
  const out = stageSide(comm, SEND, send, root >= 0 || idle, receives);
  const into = stageSide(comm, RECV, recv, receives, false);
  if (receives && out !== NOTHING) checkReceive(SEND.count);
  aimOp(op, out, into);
  aim(comm.id, form, out, into);
  native.reduce(out, into);
  return done(form, out, into);
}

const enum Reach {
  All,
  Inclusive,
  Exclusive,
}

function reduceEverywhere<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  op: unknown,
  reach: Reach,
): Launched<F> {
  // Nothing arrives on the first rank, but libraries may use its buffer all the same.
  if (reach === Reach.Exclusive && recv === null && comm.shape.rank === 0)
    recv = roomForResult(send);
  const out = stageSide(comm, SEND, send, true, true);
  const into = stageFlat(RECV, recv);
  if (out !== NOTHING) checkReceive(SEND.count);
  aimOp(op, out, into);
  aim(comm.id, form, out, into);
  if (reach === Reach.All) native.allreduce(out, into);
  else if (reach === Reach.Inclusive) native.scan(out, into);
  else native.exscan(out, into);
  return done(form, out, into);
}

/** The blocking form, with a receive buffer or without. */
function reduceAndReturn(
  comm: Comm,
  send: unknown,
  second: unknown,
  op: unknown,
  reach: Reach,
): unknown {
  if (op !== undefined) {
    reduceEverywhere(comm, Form.Blocking, send, second, op, reach);
    return second;
  }
  const cell = cellFor(send);
  if (cell !== null) {
    reduceEverywhere(comm, Form.Blocking, cell.send, cell.recv, second, reach);
    return cell.take();
  }
  const room = roomForResult(send);
  reduceEverywhere(comm, Form.Blocking, send, room, second, reach);
  return room.data;
}

class Reductions {
  /** Combines the ranks' items, each with those in the same place, at the root. `MPI_Reduce` */
  reduce<S extends OnShared>(this: Comm, send: S, op: Op, root: number): Like<S> | null;
  reduce<S extends Memory>(this: Comm, send: S, op: Op, root: number): S | null;
  reduce<S extends Scalar | SendBuffer>(
    this: Comm,
    send: S,
    op: Op,
    root: number,
  ): Reduced<S> | null;
  reduce<R extends RecvBuffer | null>(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: R,
    op: Op,
    root: number,
  ): R;
  reduce(this: Comm, send: unknown, second: unknown, third: unknown, root?: number): unknown {
    openBlocking(this, 'reduce');
    if (root !== undefined) {
      reduce(this, Form.Blocking, send, second, third, root);
      return second;
    }
    root = aimRoot(this, third);
    const receives = isRoot(this, root);
    const cell = cellFor(send);
    const room = receives && cell === null ? roomForResult(send) : null;
    reduce(this, Form.Blocking, cell?.send ?? send, cell?.recv ?? room, second, root);
    return receives ? (room?.data ?? cell?.take()) : null;
  }

  /** Starts a `reduce`. `MPI_Ireduce` */
  ireduce(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: RecvBuffer | null,
    op: Op,
    root: number,
  ): Request {
    openNonblocking(this, 'ireduce');
    return reduce(this, Form.Nonblocking, send, recv, op, root);
  }

  /** Sets up a `reduce` to be started many times. `MPI_Reduce_init` */
  reduceInit(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: RecvBuffer | null,
    op: Op,
    root: number,
  ): PersistentRequest {
    openBlocking(this, 'reduceInit');
    return reduce(this, Form.Persistent, send, recv, op, root);
  }

  /** As `reduce`, with the result on every rank. `MPI_Allreduce` */
  allreduce<S extends OnShared>(this: Comm, send: S, op: Op): Like<S>;
  allreduce<S extends Memory>(this: Comm, send: S, op: Op): S;
  allreduce<S extends Scalar | SendBuffer>(this: Comm, send: S, op: Op): Reduced<S>;
  allreduce<R extends RecvBuffer>(this: Comm, send: SendBuffer | InPlace, recv: R, op: Op): R;
  allreduce(this: Comm, send: unknown, second: unknown, op?: Op): unknown {
    openBlocking(this, 'allreduce');
    return reduceAndReturn(this, send, second, op, Reach.All);
  }

  /** Starts an `allreduce`. `MPI_Iallreduce` */
  iallreduce(this: Comm, send: SendBuffer | InPlace, recv: RecvBuffer, op: Op): Request {
    openNonblocking(this, 'iallreduce');
    return reduceEverywhere(this, Form.Nonblocking, send, recv, op, Reach.All);
  }

  /** Sets up an `allreduce` to be started many times. `MPI_Allreduce_init` */
  allreduceInit(
    this: Comm,
    send: SendBuffer | InPlace,
    recv: RecvBuffer,
    op: Op,
  ): PersistentRequest {
    openBlocking(this, 'allreduceInit');
    return reduceEverywhere(this, Form.Persistent, send, recv, op, Reach.All);
  }
}

class Scans {
  /** Gives each rank the reduction over the ranks up to it, itself included. `MPI_Scan` */
  scan<S extends OnShared>(this: Intracomm, send: S, op: Op): Like<S>;
  scan<S extends Memory>(this: Intracomm, send: S, op: Op): S;
  scan<S extends Scalar | SendBuffer>(this: Intracomm, send: S, op: Op): Reduced<S>;
  scan<R extends RecvBuffer>(this: Intracomm, send: SendBuffer | InPlace, recv: R, op: Op): R;
  scan(this: Intracomm, send: unknown, second: unknown, op?: Op): unknown {
    openBlocking(this, 'scan');
    return reduceAndReturn(this, send, second, op, Reach.Inclusive);
  }

  /** Starts a `scan`. `MPI_Iscan` */
  iscan(this: Intracomm, send: SendBuffer | InPlace, recv: RecvBuffer, op: Op): Request {
    openNonblocking(this, 'iscan');
    return reduceEverywhere(this, Form.Nonblocking, send, recv, op, Reach.Inclusive);
  }

  /** Sets up a `scan` to be started many times. `MPI_Scan_init` */
  scanInit(
    this: Intracomm,
    send: SendBuffer | InPlace,
    recv: RecvBuffer,
    op: Op,
  ): PersistentRequest {
    openBlocking(this, 'scanInit');
    return reduceEverywhere(this, Form.Persistent, send, recv, op, Reach.Inclusive);
  }

  /** As `scan`, over the ranks before each. Rank 0 has no result: `null`. `MPI_Exscan` */
  exscan<S extends OnShared>(this: Intracomm, send: S, op: Op): Like<S> | null;
  exscan<S extends Memory>(this: Intracomm, send: S, op: Op): S | null;
  exscan<S extends Scalar | SendBuffer>(this: Intracomm, send: S, op: Op): Reduced<S> | null;
  exscan<R extends RecvBuffer | null>(
    this: Intracomm,
    send: SendBuffer | InPlace,
    recv: R,
    op: Op,
  ): R;
  exscan(this: Intracomm, send: unknown, second: unknown, op?: Op): unknown {
    openBlocking(this, 'exscan');
    const result = reduceAndReturn(this, send, second, op, Reach.Exclusive);
    return op === undefined && this.shape.rank === 0 ? null : result;
  }

  /** Starts an `exscan`. `MPI_Iexscan` */
  iexscan(this: Intracomm, send: SendBuffer | InPlace, recv: RecvBuffer | null, op: Op): Request {
    openNonblocking(this, 'iexscan');
    return reduceEverywhere(this, Form.Nonblocking, send, recv, op, Reach.Exclusive);
  }

  /** Sets up an `exscan` to be started many times. `MPI_Exscan_init` */
  exscanInit(
    this: Intracomm,
    send: SendBuffer | InPlace,
    recv: RecvBuffer | null,
    op: Op,
  ): PersistentRequest {
    openBlocking(this, 'exscanInit');
    return reduceEverywhere(this, Form.Persistent, send, recv, op, Reach.Exclusive);
  }
}

/** Sets `inout` to `input` op `inout` in this process, and returns it. `MPI_Reduce_local` */
export function reduceLocal<R extends RecvBuffer>(input: SendBuffer, inout: R, op: Op): R {
  enter('reduceLocal');
  const out = stageFlat(SEND, input);
  const into = stageFlat(RECV, inout);
  checkReceive(SEND.count);
  aimOp(op, out, into);
  aim(SELF_ID, Form.Blocking, out, into);
  native.reduceLocal(out, into);
  done(Form.Blocking, out, into);
  return inout;
}

declare module '../communicators/comm.js' {
  interface Comm extends Reductions {}
}

addMethods(Comm, Reductions);

declare module '../communicators/intracomm.js' {
  interface Intracomm extends Scans {}
}

addMethods(Intracomm, Scans);
