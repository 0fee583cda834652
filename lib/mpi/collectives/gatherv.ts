/** Gathers, scatters and all-to-alls of blocks that differ from rank to rank. */
import { native } from '../../core/addon.js';
import { stageNoBlocks, stageV, stageW } from '../../core/buffers/blocks.js';
import { NOTHING, RECV, SEND } from '../../core/buffers/side.js';
import { NoArray } from '../../core/buffers/stage.js';
import type {
  Like,
  RecvBuffer,
  SendBuffer,
  VBuffer,
  View,
  WBuffer,
} from '../../core/buffers/types.js';
import { PROC_NULL, type InPlace } from '../../core/constants.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { Comm } from '../communicators/comm.js';
import { isRoot } from '../communicators/ranks.js';
import { aim, type Launched } from '../requests/forms.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import {
  aimRoot,
  done,
  isInPlace,
  openBlocking,
  openNonblocking,
  perPeer,
  stageSide,
} from './common.js';
import {
  checkOwnBlock,
  checkOwnElements,
  roomForVarying,
  stageRootBlocks,
  type Gathered,
} from './varying-blocks.js';

declare module '../../core/addon.js' {
  interface Addon {
    gatherv(out: View, into: View, unused: null, intoList: View): void;
    scatterv(out: View, into: View, outList: View): void;
    allgatherv(out: View, into: View, unused: null, intoList: View): void;
    alltoallv(out: View, into: View, outList: View, intoList: View): void;
    alltoallw(out: View, into: View, outList: View, intoList: View): void;
  }
}

function gatherv<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  root: number,
): Launched<F> {
  const receives = isRoot(comm, aimRoot(comm, root));
  const out = stageSide(comm, SEND, send, root >= 0, receives);
  const into = stageRootBlocks(comm, RECV, recv, receives);
  if (receives && out !== NOTHING) {
    checkOwnElements(comm);
    checkOwnBlock(comm, SEND, into);
  }
  aim(comm.id, form, out, into.view);
  native.gatherv(out, into.view, null, into.list);
  return done(form, out, into.view);
}

function scatterv<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  root: number,
): Launched<F> {
  const sends = isRoot(comm, aimRoot(comm, root));
  const out = stageRootBlocks(comm, SEND, send, sends);
  const into = stageSide(comm, RECV, recv, root >= 0, sends);
  if (sends && into !== NOTHING) {
    checkOwnElements(comm);
    checkOwnBlock(comm, out, RECV);
  }
  aim(comm.id, form, out.view, into);
  native.scatterv(out.view, into, out.list);
  return done(form, out.view, into);
}

function allgatherv<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
): Launched<F> {
  const out = stageSide(comm, SEND, send, true, true);
  const into = stageV(RECV, recv, perPeer(comm));
  if (out !== NOTHING) {
    checkOwnElements(comm);
    checkOwnBlock(comm, SEND, into);
  }
  aim(comm.id, form, out, into.view);
  native.allgatherv(out, into.view, null, into.list);
  return done(form, out, into.view);
}

function alltoallVarying<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  typed: boolean,
): Launched<F> {
  const stageBlocks = typed ? stageW : stageV;
  const inPlace = isInPlace(comm, send);
  const out = inPlace
    ? stageNoBlocks(SEND, NoArray.InPlace)
    : stageBlocks(SEND, send, perPeer(comm));
  const into = stageBlocks(RECV, recv, perPeer(comm));
  if (!inPlace && !typed) checkOwnElements(comm);
  if (!inPlace) checkOwnBlock(comm, out, into);
  aim(comm.id, form, out.view, into.view);
  if (typed) native.alltoallw(out.view, into.view, out.list, into.list);
  else native.alltoallv(out.view, into.view, out.list, into.list);
  return done(form, out.view, into.view);
}

class VaryingGathers {
  /**
   * Collects blocks of any lengths at the root. Without a receive buffer the ranks first gather
   * their counts, so all of them must use that form. `MPI_Gatherv`
   */
  gatherv<S extends SendBuffer>(this: Comm, send: S, root: number): Gathered<Like<S>> | null;
  gatherv<R extends VBuffer | null>(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: R,
    root: number,
  ): R;
  gatherv(this: Comm, send: unknown, second: unknown, root?: number): unknown {
    openBlocking(this, 'gatherv');
    if (root !== undefined) {
      gatherv(this, Form.Blocking, send, second, root);
      return second;
    }
    root = aimRoot(this, second);
    const model = root === PROC_NULL ? NOTHING : send;
    const room = roomForVarying(model, null, (count) => this.gather(count, root));
    openBlocking(this, 'gatherv');
    gatherv(this, Form.Blocking, send, room?.buffer, root);
    return room?.result ?? null;
  }

  /** Starts a `gatherv`. `MPI_Igatherv` */
  igatherv(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: VBuffer | null,
    root: number,
  ): Request {
    openNonblocking(this, 'igatherv');
    return gatherv(this, Form.Nonblocking, send, recv, root);
  }

  /** Sets up a `gatherv` to be started many times. `MPI_Gatherv_init` */
  gathervInit(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: VBuffer | null,
    root: number,
  ): PersistentRequest {
    openBlocking(this, 'gathervInit');
    return gatherv(this, Form.Persistent, send, recv, root);
  }

  /** Deals out blocks of any lengths from the root. Returns `recv`. `MPI_Scatterv` */
  scatterv<R extends RecvBuffer | InPlace | null>(
    this: Comm,
    send: VBuffer | null,
    recv: R,
    root: number,
  ): R {
    openBlocking(this, 'scatterv');
    scatterv(this, Form.Blocking, send, recv, root);
    return recv;
  }

  /** Starts a `scatterv`. `MPI_Iscatterv` */
  iscatterv(
    this: Comm,
    send: VBuffer | null,
    recv: RecvBuffer | InPlace | null,
    root: number,
  ): Request {
    openNonblocking(this, 'iscatterv');
    return scatterv(this, Form.Nonblocking, send, recv, root);
  }

  /** Sets up a `scatterv` to be started many times. `MPI_Scatterv_init` */
  scattervInit(
    this: Comm,
    send: VBuffer | null,
    recv: RecvBuffer | InPlace | null,
    root: number,
  ): PersistentRequest {
    openBlocking(this, 'scattervInit');
    return scatterv(this, Form.Persistent, send, recv, root);
  }

  /** As `gatherv`, with the result on every rank. `MPI_Allgatherv` */
  allgatherv<S extends SendBuffer>(this: Comm, send: S): Gathered<Like<S>>;
  allgatherv<R extends VBuffer>(this: Comm, send: SendBuffer | InPlace, recv: R): R;
  allgatherv(this: Comm, send: unknown, recv?: unknown): unknown {
    this.open('allgatherv');
    const room =
      recv === undefined ? roomForVarying(send, null, (count) => this.allgather(count)) : null;
    openBlocking(this, 'allgatherv');
    allgatherv(this, Form.Blocking, send, room?.buffer ?? recv);
    return room?.result ?? recv;
  }

  /** Starts an `allgatherv`. `MPI_Iallgatherv` */
  iallgatherv(this: Comm, send: SendBuffer | InPlace, recv: VBuffer): Request {
    openNonblocking(this, 'iallgatherv');
    return allgatherv(this, Form.Nonblocking, send, recv);
  }

  /** Sets up an `allgatherv` to be started many times. `MPI_Allgatherv_init` */
  allgathervInit(this: Comm, send: SendBuffer | InPlace, recv: VBuffer): PersistentRequest {
    openBlocking(this, 'allgathervInit');
    return allgatherv(this, Form.Persistent, send, recv);
  }

  /**
   * Each rank sends each a block of any length. Without a receive buffer the ranks first exchange
   * their counts, so all of them must use that form. `MPI_Alltoallv`
   */
  alltoallv<S extends VBuffer>(this: Comm, send: S): Gathered<S['data']>;
  alltoallv<R extends VBuffer>(this: Comm, send: VBuffer | InPlace, recv: R): R;
  alltoallv(this: Comm, send: unknown, recv?: unknown): unknown {
    this.open('alltoallv');
    const room =
      recv === undefined
        ? roomForVarying(send, perPeer(this), (counts) => this.alltoall(counts))
        : null;
    openBlocking(this, 'alltoallv');
    alltoallVarying(this, Form.Blocking, send, room?.buffer ?? recv, false);
    return room?.result ?? recv;
  }

  /** Starts an `alltoallv`. `MPI_Ialltoallv` */
  ialltoallv(this: Comm, send: VBuffer | InPlace, recv: VBuffer): Request {
    openNonblocking(this, 'ialltoallv');
    return alltoallVarying(this, Form.Nonblocking, send, recv, false);
  }

  /** Sets up an `alltoallv` to be started many times. `MPI_Alltoallv_init` */
  alltoallvInit(this: Comm, send: VBuffer | InPlace, recv: VBuffer): PersistentRequest {
    openBlocking(this, 'alltoallvInit');
    return alltoallVarying(this, Form.Persistent, send, recv, false);
  }

  /** As `alltoallv`, with a type for each block and displacements in bytes. `MPI_Alltoallw` */
  alltoallw<R extends WBuffer>(this: Comm, send: WBuffer | InPlace, recv: R): R {
    openBlocking(this, 'alltoallw');
    alltoallVarying(this, Form.Blocking, send, recv, true);
    return recv;
  }

  /** Starts an `alltoallw`. `MPI_Ialltoallw` */
  ialltoallw(this: Comm, send: WBuffer | InPlace, recv: WBuffer): Request {
    openNonblocking(this, 'ialltoallw');
    return alltoallVarying(this, Form.Nonblocking, send, recv, true);
  }

  /** Sets up an `alltoallw` to be started many times. `MPI_Alltoallw_init` */
  alltoallwInit(this: Comm, send: WBuffer | InPlace, recv: WBuffer): PersistentRequest {
    openBlocking(this, 'alltoallwInit');
    return alltoallVarying(this, Form.Persistent, send, recv, true);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends VaryingGathers {}
}

addMethods(Comm, VaryingGathers);
