/** Room for buffered sends that belongs to one communicator or session. */
import { native } from '../../core/addon.js';
import { NOTHING, SEND } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { Memory } from '../../core/buffers/types.js';
import { INT_MAX } from '../../core/constants.js';
import { addMethods } from '../../core/mixin.js';
import { enter, fail } from '../../errors/errors.js';
import { requireFunction } from '../../vendors/functions.js';
import { Comm } from '../communicators/comm.js';
import { newRequest, NO_STATUS } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import { progress } from '../requests/progress.js';
import type { Request } from '../requests/request.js';

type Scope = 'comm' | 'session';

type BufferFunctions = Record<`${Scope}AttachBuffer`, (id: number, bytes: number | null) => void> &
  Record<`${Scope}${'Detach' | 'Flush' | 'Iflush'}Buffer`, (id: number) => void>;

declare module '../../core/addon.js' {
  interface Addon extends BufferFunctions {
    bufferIflush(): void;
  }
}

/** As much room as an array has, or with `'automatic'` as much as the messages need. */
export type SendRoom = Memory | 'automatic';

const rooms = new WeakMap<object, SendRoom>();

/** A communicator or a session. */
interface Holder {
  /** @internal */ readonly id: number;
  /** @internal */ open(call: string): void;
}

function open(holder: Holder, action: 'attach' | 'detach' | 'flush' | 'iflush'): Scope {
  if (action === 'detach' || action === 'flush') progress.beforeBlocking?.(null);
  holder.open(`${action}Buffer`);
  const isComm = holder instanceof Comm;
  requireFunction(`MPI_${isComm ? 'Comm' : 'Session'}_${action}_buffer`);
  return isComm ? 'comm' : 'session';
}

function checkAttached(holder: Holder): void {
  if (!rooms.has(holder)) fail('MPI_ERR_BUFFER', 'no buffer is attached. Call attachBuffer().');
}

function bytesOf(buffer: Memory): number {
  stage(SEND, buffer, 'the buffer');
  if (SEND.bytes <= INT_MAX) return SEND.bytes;
  return fail('MPI_ERR_BUFFER', `the buffer is over 2 GiB. Pass 'automatic' for that much.`);
}

const flushRequest = (): Request => newRequest(Operation.Other, NO_STATUS, NOTHING);

export class ScopedBuffers {
  /**
   * As `bufferAttach`, for this one's buffered sends alone.
   * `MPI_Comm_attach_buffer`, `MPI_Session_attach_buffer`
   */
  attachBuffer(this: Holder, buffer: SendRoom): void {
    const scope = open(this, 'attach');
    const bytes = buffer === 'automatic' ? null : bytesOf(buffer);
    if (rooms.has(this)) fail('MPI_ERR_BUFFER', 'a buffer is attached already. Detach it first.');
    native[`${scope}AttachBuffer`](this.id, bytes);
    rooms.set(this, buffer);
  }

  /**
   * Waits until the buffered messages have left, and returns what was attached, if anything.
   * `MPI_Comm_detach_buffer`, `MPI_Session_detach_buffer`
   */
  detachBuffer(this: Holder): SendRoom | null {
    native[`${open(this, 'detach')}DetachBuffer` as const](this.id);
    const room = rooms.get(this) ?? null;
    rooms.delete(this);
    return room;
  }

  /** Waits until they have left, and stays attached. `MPI_Comm_flush_buffer`, `MPI_Session_flush_buffer` */
  flushBuffer(this: Holder): void {
    const scope = open(this, 'flush');
    checkAttached(this);
    native[`${scope}FlushBuffer`](this.id);
  }

  /** `MPI_Comm_iflush_buffer`, `MPI_Session_iflush_buffer` */
  iflushBuffer(this: Holder): Request {
    const scope = open(this, 'iflush');
    checkAttached(this);
    native[`${scope}IflushBuffer`](this.id);
    return flushRequest();
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends ScopedBuffers {}
}

addMethods(Comm, ScopedBuffers);

/** Completes when the messages in the buffer of `bufferAttach` have left. `MPI_Buffer_iflush` */
export function bufferIflush(): Request {
  enter('bufferIflush');
  requireFunction('MPI_Buffer_iflush');
  native.bufferIflush();
  return flushRequest();
}
