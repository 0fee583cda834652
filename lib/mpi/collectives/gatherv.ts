/** Gathers and all-to-alls of blocks that differ from rank to rank. */
import { native } from '../../core/addon.js';
import { RECV_BLOCKS, SEND_BLOCKS } from '../../core/buffers/blocks.js';
import { NOTHING, SEND } from '../../core/buffers/side.js';
import { NoArray, stageNothing } from '../../core/buffers/stage.js';
import type { Like, SendBuffer, AnyVBuffer, View, AnyWBuffer } from '../../core/buffers/types.js';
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
  const into = stageRootBlocks(comm, RECV_BLOCKS, recv, receives);
  if (receives && out !== NOTHING) {
    checkOwnElements(comm);
    checkOwnBlock(comm, SEND, RECV_BLOCKS);
  }
  aim(comm.id, form, out, into);
  native.gatherv(out, into, null, RECV_BLOCKS.list);
  return done(form, out, into);
}

function allgatherv<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
): Launched<F> {
  const out = stageSide(comm, SEND, send, true, true);
  const into = RECV_BLOCKS.stageV(recv, perPeer(comm));
  if (out !== NOTHING) {
    checkOwnElements(comm);
    checkOwnBlock(comm, SEND, RECV_BLOCKS);
  }
  aim(comm.id, form, out, into);
  native.allgatherv(out, into, null, RECV_BLOCKS.list);
  return done(form, out, into);
}

function alltoallVarying<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  typed: boolean,
): Launched<F> {
  const inPlace = isInPlace(comm, send);
  const out = inPlace
    ? stageNothing(SEND, NoArray.InPlace)
    : SEND_BLOCKS.stage(send, perPeer(comm), typed);
  const into = RECV_BLOCKS.stage(recv, perPeer(comm), typed);
  if (!inPlace && !typed) checkOwnElements(comm);
  if (!inPlace) checkOwnBlock(comm, SEND_BLOCKS, RECV_BLOCKS);
  aim(comm.id, form, out, into);
  if (typed) native.alltoallw(out, into, SEND_BLOCKS.list, RECV_BLOCKS.list);
  else native.alltoallv(out, into, SEND_BLOCKS.list, RECV_BLOCKS.list);
  return done(form, out, into);
}

class VaryingGathers {
  /**
   * Collects blocks of any lengths at the root. Without a receive buffer the ranks first gather
   * their counts, so all of them must use that form. `MPI_Gatherv`
   */
  gatherv<S extends SendBuffer>(this: Comm, send: S, root: number): Gathered<Like<S>> | null;
  gatherv<R extends AnyVBuffer | null>(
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
    recv: AnyVBuffer | null,
    root: number,
  ): Request {
    openNonblocking(this, 'igatherv');
    return gatherv(this, Form.Nonblocking, send, recv, root);
  }

  /** Sets up a `gatherv` to be started many times. `MPI_Gatherv_init` */
  gathervInit(
    this: Comm,
    send: SendBuffer | InPlace | null,
    recv: AnyVBuffer | null,
    root: number,
  ): PersistentRequest {
    openBlocking(this, 'gathervInit');
    return gatherv(this, Form.Persistent, send, recv, root);
  }

  /** As `gatherv`, with the result on every rank. `MPI_Allgatherv` */
  allgatherv<S extends SendBuffer>(this: Comm, send: S): Gathered<Like<S>>;
  allgatherv<R extends AnyVBuffer>(this: Comm, send: SendBuffer | InPlace, recv: R): R;
  allgatherv(this: Comm, send: unknown, recv?: unknown): unknown {
    this.open('allgatherv');
    const room =
      recv === undefined ? roomForVarying(send, null, (count) => this.allgather(count)) : null;
    openBlocking(this, 'allgatherv');
    allgatherv(this, Form.Blocking, send, room?.buffer ?? recv);
    return room?.result ?? recv;
  }

  /** Starts an `allgatherv`. `MPI_Iallgatherv` */
  iallgatherv(this: Comm, send: SendBuffer | InPlace, recv: AnyVBuffer): Request {
    openNonblocking(this, 'iallgatherv');
    return allgatherv(this, Form.Nonblocking, send, recv);
  }

  /** Sets up an `allgatherv` to be started many times. `MPI_Allgatherv_init` */
  allgathervInit(this: Comm, send: SendBuffer | InPlace, recv: AnyVBuffer): PersistentRequest {
    openBlocking(this, 'allgathervInit');
    return allgatherv(this, Form.Persistent, send, recv);
  }

  /**
   * Each rank sends each a block of any length. Without a receive buffer the ranks first exchange
   * their counts, so all of them must use that form. `MPI_Alltoallv`
   */
  alltoallv<S extends AnyVBuffer>(this: Comm, send: S): Gathered<Like<S['data']>>;
  alltoallv<R extends AnyVBuffer>(this: Comm, send: AnyVBuffer | InPlace, recv: R): R;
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
  ialltoallv(this: Comm, send: AnyVBuffer | InPlace, recv: AnyVBuffer): Request {
    openNonblocking(this, 'ialltoallv');
    return alltoallVarying(this, Form.Nonblocking, send, recv, false);
  }

  /** Sets up an `alltoallv` to be started many times. `MPI_Alltoallv_init` */
  alltoallvInit(this: Comm, send: AnyVBuffer | InPlace, recv: AnyVBuffer): PersistentRequest {
    openBlocking(this, 'alltoallvInit');
    return alltoallVarying(this, Form.Persistent, send, recv, false);
  }

  /** As `alltoallv`, with a type for each block and displacements in bytes. `MPI_Alltoallw` */
  alltoallw<R extends AnyWBuffer>(this: Comm, send: AnyWBuffer | InPlace, recv: R): R {
    openBlocking(this, 'alltoallw');
    alltoallVarying(this, Form.Blocking, send, recv, true);
    return recv;
  }

  /** Starts an `alltoallw`. `MPI_Ialltoallw` */
  ialltoallw(this: Comm, send: AnyWBuffer | InPlace, recv: AnyWBuffer): Request {
    openNonblocking(this, 'ialltoallw');
    return alltoallVarying(this, Form.Nonblocking, send, recv, true);
  }

  /** Sets up an `alltoallw` to be started many times. `MPI_Alltoallw_init` */
  alltoallwInit(this: Comm, send: AnyWBuffer | InPlace, recv: AnyWBuffer): PersistentRequest {
    openBlocking(this, 'alltoallwInit');
    return alltoallVarying(this, Form.Persistent, send, recv, true);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends VaryingGathers {}
}

addMethods(Comm, VaryingGathers);
