/** Gathers and all-to-alls of equal blocks. */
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
import type { InPlace } from '../../core/constants.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { Comm } from '../communicators/comm.js';
import { isRoot } from '../communicators/ranks.js';
import { aim, type Launched } from '../requests/forms.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import { aimRoot, done, openBlocking, openNonblocking, stageSide } from './common.js';
import { divide, fitReceive, roomForBlocks } from './equal-blocks.js';
import { stageFlat } from './flat.js';
import { movedCellFor, type Collected, type Scalar } from './scalars.js';

declare module '../../core/addon.js' {
  interface Addon {
    gather(out: View, into: View): void;
    allgather(out: View, into: View): void;
    alltoall(out: View, into: View): void;
  }
}

/** Within one group, what this rank sends tells what each of the others does. */
function sizeReceive({ shape }: Comm, out: View, sent: number): void {
  if (shape.inter || out === NOTHING) divide(RECV, shape.peers);
  else fitReceive(shape.peers, sent);
}

function gather<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  root: number,
): Launched<F> {
  const receives = isRoot(comm, aimRoot(comm, root));
  const out = stageSide(comm, SEND, send, root >= 0, receives);
  const into = stageSide(comm, RECV, recv, receives, false);
  if (receives) sizeReceive(comm, out, SEND.count);
  aim(comm.id, form, out, into);
  native.gather(out, into);
  return done(form, out, into);
}

function allgather<F extends Form>(comm: Comm, form: F, send: unknown, recv: unknown): Launched<F> {
  const out = stageSide(comm, SEND, send, true, true);
  const into = stageFlat(RECV, recv);
  sizeReceive(comm, out, SEND.count);
  aim(comm.id, form, out, into);
  native.allgather(out, into);
  return done(form, out, into);
}

function alltoall<F extends Form>(comm: Comm, form: F, send: unknown, recv: unknown): Launched<F> {
  const out = stageSide(comm, SEND, send, true, true);
  const into = stageFlat(RECV, recv);
  sizeReceive(comm, out, divide(SEND, comm.shape.peers));
  aim(comm.id, form, out, into);
  native.alltoall(out, into);
  return done(form, out, into);
}

class Gathers {
  /** Collects a block from each rank at the root, in rank order. `MPI_Gather` */
  gather<S extends OnShared>(this: Comm, send: S, root: number): Like<S> | null;
  gather<S extends Memory>(this: Comm, send: S, root: number): S | null;
  gather<S extends Scalar | SendBuffer>(this: Comm, send: S, root: number): Collected<S> | null;
  gather<R extends RecvBuffer | null>(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: R,
    root: number,
  ): R;
  gather(this: Comm, send: unknown, second: unknown, root?: number): unknown {
    openBlocking(this, 'gather');
    if (root !== undefined) {
      gather(this, Form.Blocking, send, second, root);
      return second;
    }
    const receives = isRoot(this, aimRoot(this, second));
    send = movedCellFor(send)?.send ?? send;
    const room = receives ? roomForBlocks(send, 1, this.shape.peers) : null;
    gather(this, Form.Blocking, send, room, second as number);
    return room?.data ?? null;
  }

  /** Starts a `gather`. `MPI_Igather` */
  igather(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: RecvBuffer | null,
    root: number,
  ): Request {
    openNonblocking(this, 'igather');
    return gather(this, Form.Nonblocking, send, recv, root);
  }

  /** Sets up a `gather` to be started many times. `MPI_Gather_init` */
  gatherInit(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: RecvBuffer | null,
    root: number,
  ): PersistentRequest {
    openBlocking(this, 'gatherInit');
    return gather(this, Form.Persistent, send, recv, root);
  }

  /** Collects a block from each rank on every rank. `MPI_Allgather` */
  allgather<S extends OnShared>(this: Comm, send: S): Like<S>;
  allgather<S extends Memory>(this: Comm, send: S): S;
  allgather<S extends Scalar | SendBuffer>(this: Comm, send: S): Collected<S>;
  allgather<R extends RecvBuffer>(this: Comm, send: SendBuffer | InPlace, recv: R): R;
  allgather(this: Comm, send: unknown, recv?: unknown): unknown {
    openBlocking(this, 'allgather');
    if (recv === undefined) send = movedCellFor(send)?.send ?? send;
    const room = recv === undefined ? roomForBlocks(send, 1, this.shape.peers) : null;
    allgather(this, Form.Blocking, send, room ?? recv);
    return room?.data ?? recv;
  }

  /** Starts an `allgather`. `MPI_Iallgather` */
  iallgather(this: Comm, send: SendBuffer | InPlace, recv: RecvBuffer): Request {
    openNonblocking(this, 'iallgather');
    return allgather(this, Form.Nonblocking, send, recv);
  }

  /** Sets up an `allgather` to be started many times. `MPI_Allgather_init` */
  allgatherInit(this: Comm, send: SendBuffer | InPlace, recv: RecvBuffer): PersistentRequest {
    openBlocking(this, 'allgatherInit');
    return allgather(this, Form.Persistent, send, recv);
  }

  /** Block `j` of rank `i` becomes block `i` of rank `j`. `MPI_Alltoall` */
  alltoall<S extends OnShared>(this: Comm, send: S): Like<S>;
  alltoall<S extends Memory>(this: Comm, send: S): S;
  alltoall<S extends SendBuffer>(this: Comm, send: S): Like<S>;
  alltoall<R extends RecvBuffer>(this: Comm, send: SendBuffer | InPlace, recv: R): R;
  alltoall(this: Comm, send: unknown, recv?: unknown): unknown {
    openBlocking(this, 'alltoall');
    const room =
      recv === undefined ? roomForBlocks(send, this.shape.peers, this.shape.peers) : null;
    alltoall(this, Form.Blocking, send, room ?? recv);
    return room?.data ?? recv;
  }

  /** Starts an `alltoall`. `MPI_Ialltoall` */
  ialltoall(this: Comm, send: SendBuffer | InPlace, recv: RecvBuffer): Request {
    openNonblocking(this, 'ialltoall');
    return alltoall(this, Form.Nonblocking, send, recv);
  }

  /** Sets up an `alltoall` to be started many times. `MPI_Alltoall_init` */
  alltoallInit(this: Comm, send: SendBuffer | InPlace, recv: RecvBuffer): PersistentRequest {
    openBlocking(this, 'alltoallInit');
    return alltoall(this, Form.Persistent, send, recv);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Gathers {}
}

addMethods(Comm, Gathers);
