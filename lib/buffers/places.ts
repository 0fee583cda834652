/**
 * Where arrays that come again and again have their memory, which Node-API is slow to tell. An
 * array that was detached or has shrunk has another length, and no other change moves it: so a place
 * holds for as long as the length does.
 */
import { native } from '../addon.js';
import { lengthOf } from './intrinsics.js';
import type { Kind } from './kinds.js';
import type { View } from './types.js';

declare module '../addon.js' {
  interface Addon {
    addressOf(view: View): number;
  }
}

export interface Place {
  readonly kind: Kind;
  /** Never zero, which would not show that the array had been detached. */
  readonly length: number;
  readonly address: number;
  pinned: boolean;
}

const places = new WeakMap<object, Place>();
let misses = 0;

export function placeOf(buffer: unknown): Place | null {
  const place = places.get(buffer as object);
  return place !== undefined && lengthOf.call(buffer) === place.length ? place : null;
}

/** An entry costs more than it saves on a view that is used once, so only one in eight gets one. */
export function notePlace(view: View, kind: Kind, length: number): void {
  misses = (misses + 1) & 7;
  if (misses !== 0 || length === 0) return;
  places.set(view, { kind, length, address: native.addressOf(view), pinned: false });
}
