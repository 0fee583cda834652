/** Telling at little cost whether an array's memory is still there. */
import { bufferOf, lengthOf } from './intrinsics.js';
import type { View } from './types.js';

declare const brand: unique symbol;

/**
 * A view of a buffer's first byte. It keeps the buffer alive, and its length falls to zero when the
 * buffer is detached. V8 reads that length in one instruction, since all witnesses are of one
 * class; that of the caller's array, which may be of any, takes a call.
 */
export type Witness = Uint8Array & { readonly [brand]: true };

/** An empty array needs none. */
export function witnessOf(view: View): Witness | null {
  if (lengthOf.call(view) === 0) return null;
  return new Uint8Array(bufferOf.call(view), 0, 1) as Witness;
}

export function wasDetached(witness: Witness | null): boolean {
  return witness !== null && witness.length === 0;
}
