/** Scatters. */
import { native } from '../../core/addon.js';
import { allocate } from '../../core/buffers/allocate.js';
import { SEND_BLOCKS } from '../../core/buffers/blocks.js';
import { NOTHING, RECV, SEND } from '../../core/buffers/side.js';
import type {
  AnyVBuffer,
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
import { outOfLine } from '../../core/out-of-line.js';
import { fail } from '../../errors/errors.js';
import { Comm } from '../communicators/comm.js';
import type { Intracomm } from '../communicators/intracomm.js';
import { isRoot } from '../communicators/ranks.js';
import { aim, type Launched } from '../requests/forms.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import {
  aimRoot,
  checkSameElements,
  done,
  openBlocking,
  openNonblocking,
  ranks,
  stageSide,
} from './common.js';
import { divide } from './equal-blocks.js';
import { announceShares } from './shares.js';
import { checkOwnBlock, checkOwnElements, stageRootBlocks } from './varying-blocks.js';

declare module '../../core/addon.js' {
  interface Addon {
    scatter(out: View, into: View): void;
    scatterv(out: View, into: View, outList: View): void;
  }
}

function checkShare(blocks: number): void {
  checkSameElements();
  if (SEND.bytes === blocks * RECV.bytes) return;
  fail(
    'MPI_ERR_COUNT',
    `the send buffer holds ${SEND.contents}, but ${ranks(blocks)} would receive ${RECV.contents} ` +
      'each. scatterv takes unequal counts.',
  );
}

function scatter<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  root: number,
): Launched<F> {
  const sends = isRoot(comm, aimRoot(comm, root));
  const out = stageSide(comm, SEND, send, sends, false);
  const into = stageSide(comm, RECV, recv, root >= 0, sends);
  if (sends && into !== NOTHING) checkShare(comm.shape.peers);
  if (sends) divide(SEND, comm.shape.peers);
  aim(comm.id, form, out, into);
  native.scatter(out, into);
  return done(form, out, into);
}

function scatterv<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  root: number,
): Launched<F> {
  const sends = isRoot(comm, aimRoot(comm, root));
  const out = stageRootBlocks(comm, SEND_BLOCKS, send, sends);
  const into = stageSide(comm, RECV, recv, root >= 0, sends);
  if (sends && into !== NOTHING) {
    checkOwnElements(comm);
    checkOwnBlock(comm, SEND_BLOCKS, RECV);
  }
  aim(comm.id, form, out, into);
  native.scatterv(out, into, SEND_BLOCKS.list);
  return done(form, out, into);
}

/** The forms that allocate. */
const scatterAnew = outOfLine(
  (comm: Comm, call: 'scatter' | 'scatterv', send: unknown, given: unknown): Memory | null => {
    const root = aimRoot(comm, given);
    const { whole, share } = announceShares(comm, root, send, call === 'scatterv', (out, into) => {
      openBlocking(comm, call);
      scatter(comm, Form.Blocking, out, into, root);
    });
    const room = share && allocate(share, share.type, share.count);
    openBlocking(comm, call);
    (call === 'scatter' ? scatter : scatterv)(comm, Form.Blocking, whole, room, root);
    return room?.data ?? null;
  },
);

class Scatters {
  /**
   * Deals the root's buffer out in equal blocks, in rank order. Without a receive buffer the root
   * first tells the ranks what to allocate, so all of them must use that form. `MPI_Scatter`
   */
  scatter<S extends OnShared>(this: Intracomm, send: S | null, root: number): Like<S>;
  scatter<S extends Memory>(this: Intracomm, send: S | null, root: number): S;
  scatter<S extends SendBuffer>(this: Intracomm, send: S | null, root: number): Like<S>;
  scatter<S extends SendBuffer>(this: Comm, send: S | null, root: number): Like<S> | null;
  scatter<R extends RecvBuffer | InPlace | null>(
    this: Comm,
    send: SendBuffer | null,
    recv: R,
    root: number,
  ): R;
  scatter(this: Comm, send: unknown, second: unknown, root?: number): unknown {
    openBlocking(this, 'scatter');
    if (root === undefined) return scatterAnew(this, 'scatter', send, second);
    scatter(this, Form.Blocking, send, second, root);
    return second;
  }

  /** Starts a `scatter`. `MPI_Iscatter` */
  iscatter(
    this: Comm,
    send: SendBuffer | null,
    recv: RecvBuffer | InPlace | null,
    root: number,
  ): Request {
    openNonblocking(this, 'iscatter');
    return scatter(this, Form.Nonblocking, send, recv, root);
  }

  /** Sets up a `scatter` to be started many times. `MPI_Scatter_init` */
  scatterInit(
    this: Comm,
    send: SendBuffer | null,
    recv: RecvBuffer | InPlace | null,
    root: number,
  ): PersistentRequest {
    openBlocking(this, 'scatterInit');
    return scatter(this, Form.Persistent, send, recv, root);
  }

  /**
   * Deals out blocks of any lengths from the root. The form without a receive buffer is as that of
   * `scatter`, and splits a buffer that has no `counts` as `partition` does. `MPI_Scatterv`
   */
  scatterv<S extends OnShared>(this: Intracomm, send: S | null, root: number): Like<S>;
  scatterv<S extends Memory>(this: Intracomm, send: S | null, root: number): S;
  scatterv<S extends SendBuffer | AnyVBuffer>(
    this: Intracomm,
    send: S | null,
    root: number,
  ): Like<S>;
  scatterv<S extends SendBuffer | AnyVBuffer>(
    this: Comm,
    send: S | null,
    root: number,
  ): Like<S> | null;
  scatterv<R extends RecvBuffer | InPlace | null>(
    this: Comm,
    send: AnyVBuffer | null,
    recv: R,
    root: number,
  ): R;
  scatterv(this: Comm, send: unknown, second: unknown, root?: number): unknown {
    openBlocking(this, 'scatterv');
    if (root === undefined) return scatterAnew(this, 'scatterv', send, second);
    scatterv(this, Form.Blocking, send, second, root);
    return second;
  }

  /** Starts a `scatterv`. `MPI_Iscatterv` */
  iscatterv(
    this: Comm,
    send: AnyVBuffer | null,
    recv: RecvBuffer | InPlace | null,
    root: number,
  ): Request {
    openNonblocking(this, 'iscatterv');
    return scatterv(this, Form.Nonblocking, send, recv, root);
  }

  /** Sets up a `scatterv` to be started many times. `MPI_Scatterv_init` */
  scattervInit(
    this: Comm,
    send: AnyVBuffer | null,
    recv: RecvBuffer | InPlace | null,
    root: number,
  ): PersistentRequest {
    openBlocking(this, 'scattervInit');
    return scatterv(this, Form.Persistent, send, recv, root);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Scatters {}
}

addMethods(Comm, Scatters);
