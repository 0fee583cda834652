/**
 * Where arrays that come again and again have their memory, which Node-API is slow to tell. Nothing
 * but detaching moves or shortens a buffer of fixed length, so a place holds until then.
 */
import { native } from '../addon.js';
import { INT_MAX } from '../constants.js';
import { ARRAY_BUFFER, type Kind } from './kinds.js';
import type { View } from './types.js';
import { Witness, witnessOf } from './witness.js';

declare module '../addon.js' {
  interface Addon {
    addressOf(view: View): number;
  }
}

export class Place {
  declare readonly view: View;
  declare readonly witness: Witness;
  declare readonly kind: Kind;
  declare readonly bytes: number;
  declare readonly length: number;
  declare readonly addressLow: number;
  declare readonly addressHigh: number;
  /** The witness, once this array is known to be pinned. */
  declare pinned: Witness | null;

  constructor(view: View, witness: Witness, kind: Kind, length: number, address: number) {
    this.view = view;
    this.witness = witness;
    this.kind = kind;
    this.bytes = length * kind.type.layout.size;
    this.length = length;
    this.addressLow = address | 0;
    this.addressHigh = (address / 2 ** 32) | 0;
    this.pinned = null;
  }
}

const empty = new Witness(new ArrayBuffer(0), 0);

/** The place of an array that no caller has. */
export const NOWHERE = new Place(empty, empty, ARRAY_BUFFER, 0, 0);

const places = new WeakMap<object, Place>();
let misses = 0;

/** The array's place, if it has one; its witness tells whether that still holds. */
export function placeOf(buffer: unknown): Place | undefined {
  return places.get(buffer as object);
}

/** An entry costs more than it saves on a view that is used once, so only one in eight gets one. */
export function notePlace(view: View, kind: Kind, length: number): void {
  misses = (misses + 1) & 7;
  if (misses !== 0 || length === 0 || length > INT_MAX) return;
  const witness = witnessOf(view);
  if (witness.fixed)
    places.set(view, new Place(view, witness, kind, length, native.addressOf(view)));
}
