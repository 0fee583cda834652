/** The room that buffered sends use. */
import { native } from '../../core/addon.js';
import { SEND } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { Memory } from '../../core/buffers/types.js';
import { enter, fail } from '../../errors/errors.js';
import { progress } from '../requests/progress.js';

declare module '../../core/addon.js' {
  interface Addon {
    bufferAttach(bytes: number): void;
    bufferDetach(): void;
    bsendOverhead(): number;
  }
}

let attached: Memory | null = null;

/**
 * Gives buffered sends as much room as `buffer` has. Its own bytes are left alone, because MPI
 * keeps pointers in that room. `MPI_Buffer_attach`
 */
export function bufferAttach(buffer: Memory): void {
  enter('bufferAttach');
  stage(SEND, buffer, 'the buffer');
  if (attached !== null) fail('MPI_ERR_BUFFER', 'a buffer is attached already. Detach it first.');
  native.bufferAttach(SEND.bytes);
  attached = buffer;
}

/** Waits until the buffered messages have left, and returns the buffer, if any. `MPI_Buffer_detach` */
export function bufferDetach(): Memory | null {
  progress.beforeBlocking?.(null);
  enter('bufferDetach');
  const buffer = attached;
  if (buffer !== null) native.bufferDetach();
  attached = null;
  return buffer;
}

/** The bytes that each buffered message needs beyond its `packSize`. `MPI_BSEND_OVERHEAD` */
export function bsendOverhead(): number {
  enter('bsendOverhead');
  return native.bsendOverhead();
}

/** Waits until the buffered messages have left; the buffer stays attached. `MPI_Buffer_flush` */
export function bufferFlush(): void {
  const buffer = bufferDetach();
  if (buffer !== null) bufferAttach(buffer);
}
