/** Reductions whose result is dealt out. In place, a rank's share lands at the buffer's start. */
import { native } from '../../core/addon.js';
import { COUNT } from '../../core/arguments.js';
import { checkCounts, RECV_BLOCKS } from '../../core/buffers/blocks.js';
import { NOTHING, RECV, SEND } from '../../core/buffers/side.js';
import type { Counts, Like, RecvBuffer, SendBuffer, View } from '../../core/buffers/types.js';
import type { InPlace } from '../../core/constants.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { fail } from '../../errors/errors.js';
import { Comm } from '../communicators/comm.js';
import type { Op } from '../ops/op.js';
import { aim, type Launched } from '../requests/forms.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import { done, openBlocking, openNonblocking, ranks, stageSide } from './common.js';
import { stageFlat } from './flat.js';
import { aimOp, checkReceive, roomForResult } from './operands.js';

declare module '../../core/addon.js' {
  interface Addon {
    reduceScatter(out: View, into: View, unused: null, counts: View): void;
    reduceScatterBlock(out: View, into: View): void;
  }
}

function checkShares({ shape }: Comm, counts: unknown): number[] {
  const because = `the ${shape.inter ? 'local group' : 'communicator'} has ${ranks(shape.size)}`;
  return checkCounts(counts, 'counts', COUNT, {
    length: shape.size,
    because,
    code: 'MPI_ERR_COUNT',
  });
}

function equalShare({ shape }: Comm, total: number): number {
  if (total % shape.size === 0) return total / shape.size;
  return fail(
    'MPI_ERR_COUNT',
    `${total} items cannot be shared equally among ${ranks(shape.size)}. reduceScatter takes unequal counts.`,
  );
}

function reduceScatter<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  counts: unknown,
  op: unknown,
): Launched<F> {
  const shares = checkShares(comm, counts);
  const out = stageSide(comm, SEND, send, true, true);
  const into = stageFlat(RECV, recv);
  const input = out === NOTHING ? RECV : SEND;
  const total = shares.reduce((sum, share) => sum + share, 0);
  if (total !== input.count) {
    fail('MPI_ERR_COUNT', `counts add up to ${total}, but ${input.name} holds ${input.contents}.`);
  }
  if (out !== NOTHING) checkReceive(shares[comm.shape.rank]);
  aimOp(op, out, into);
  aim(comm.id, form, out, into);
  RECV_BLOCKS.reserve(shares.length);
  RECV_BLOCKS.list.set(shares);
  native.reduceScatter(out, into, null, RECV_BLOCKS.list);
  return done(form, out, into);
}

function reduceScatterBlock<F extends Form>(
  comm: Comm,
  form: F,
  send: unknown,
  recv: unknown,
  op: unknown,
): Launched<F> {
  const out = stageSide(comm, SEND, send, true, true);
  const into = stageFlat(RECV, recv);
  const share = equalShare(comm, (out === NOTHING ? RECV : SEND).count);
  if (out !== NOTHING) checkReceive(share);
  aimOp(op, out, into);
  aim(comm.id, form, out, into);
  native.reduceScatterBlock(out, into);
  return done(form, out, into);
}

class ScatteredReductions {
  /** Reduces, and gives rank `i` the next `counts[i]` items of the result. `MPI_Reduce_scatter` */
  reduceScatter<S extends SendBuffer>(this: Comm, send: S, counts: Counts, op: Op): Like<S>;
  reduceScatter<R extends RecvBuffer>(
    this: Comm,
    send: SendBuffer | InPlace,
    recv: R,
    counts: Counts,
    op: Op,
  ): R;
  reduceScatter(this: Comm, send: unknown, second: unknown, third: unknown, op?: Op): unknown {
    openBlocking(this, 'reduceScatter');
    if (op !== undefined) {
      reduceScatter(this, Form.Blocking, send, second, third, op);
      return second;
    }
    const counts = checkShares(this, second);
    const room = roomForResult(send, (total) => Math.min(total, counts[this.shape.rank]));
    reduceScatter(this, Form.Blocking, send, room, counts, third);
    return room.data;
  }

  /** Starts a `reduceScatter`. `MPI_Ireduce_scatter` */
  ireduceScatter(
    this: Comm,
    send: SendBuffer | InPlace,
    recv: RecvBuffer,
    counts: Counts,
    op: Op,
  ): Request {
    openNonblocking(this, 'ireduceScatter');
    return reduceScatter(this, Form.Nonblocking, send, recv, counts, op);
  }

  /** Sets up a `reduceScatter` to be started many times. `MPI_Reduce_scatter_init` */
  reduceScatterInit(
    this: Comm,
    send: SendBuffer | InPlace,
    recv: RecvBuffer,
    counts: Counts,
    op: Op,
  ): PersistentRequest {
    openBlocking(this, 'reduceScatterInit');
    return reduceScatter(this, Form.Persistent, send, recv, counts, op);
  }

  /** Reduces, and gives each rank an equal block of the result. `MPI_Reduce_scatter_block` */
  reduceScatterBlock<S extends SendBuffer>(this: Comm, send: S, op: Op): Like<S>;
  reduceScatterBlock<R extends RecvBuffer>(
    this: Comm,
    send: SendBuffer | InPlace,
    recv: R,
    op: Op,
  ): R;
  reduceScatterBlock(this: Comm, send: unknown, second: unknown, op?: Op): unknown {
    openBlocking(this, 'reduceScatterBlock');
    const room = op === undefined ? roomForResult(send, (total) => equalShare(this, total)) : null;
    reduceScatterBlock(this, Form.Blocking, send, room ?? second, op ?? second);
    return room?.data ?? second;
  }

  /** Starts a `reduceScatterBlock`. `MPI_Ireduce_scatter_block` */
  ireduceScatterBlock(this: Comm, send: SendBuffer | InPlace, recv: RecvBuffer, op: Op): Request {
    openNonblocking(this, 'ireduceScatterBlock');
    return reduceScatterBlock(this, Form.Nonblocking, send, recv, op);
  }

  /** Sets up a `reduceScatterBlock` to be started many times. `MPI_Reduce_scatter_block_init` */
  reduceScatterBlockInit(
    this: Comm,
    send: SendBuffer | InPlace,
    recv: RecvBuffer,
    op: Op,
  ): PersistentRequest {
    openBlocking(this, 'reduceScatterBlockInit');
    return reduceScatterBlock(this, Form.Persistent, send, recv, op);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends ScatteredReductions {}
}

addMethods(Comm, ScatteredReductions);
