/** Telling at little cost whether an array's memory is still there. */
import { types } from 'node:util';
import { bufferOf } from './intrinsics.js';
import type { View } from './types.js';

const getter = (prototype: object, key: string): ((this: unknown) => boolean) | undefined =>
  Object.getOwnPropertyDescriptor(prototype, key)?.get;

const isResizable = getter(ArrayBuffer.prototype, 'resizable');
const isGrowable = getter(SharedArrayBuffer.prototype, 'growable');

/**
 * A view of a buffer's first byte. It keeps the buffer alive, and its length falls to zero when the
 * buffer is detached. V8 reads that length in one instruction, since all witnesses are of one
 * class; that of the caller's array, which may be of any, takes a call.
 */
export class Witness extends Uint8Array<ArrayBufferLike> {
  declare readonly shared: boolean;
  /** Whether the buffer's length is fixed, so that only detaching can change its views. */
  declare readonly fixed: boolean;
  /** Whether pin.ts has kept the buffer from being transferred. */
  declare pinned: boolean;

  constructor(buffer: ArrayBufferLike, length: 0 | 1) {
    super(buffer, 0, length);
    this.shared = types.isSharedArrayBuffer(buffer);
    this.fixed = (this.shared ? isGrowable : isResizable)?.call(buffer) !== true;
    this.pinned = false;
  }
}

const witnesses = new WeakMap<ArrayBufferLike, Witness>();

/** The one witness of the buffer behind `view`, which must not be empty. */
export function witnessOf(view: View): Witness {
  const buffer = bufferOf.call(view);
  let witness = witnesses.get(buffer);
  if (witness === undefined) witnesses.set(buffer, (witness = new Witness(buffer, 1)));
  return witness;
}

export function wasDetached(witness: Witness | null): boolean {
  return witness !== null && witness.length === 0;
}
