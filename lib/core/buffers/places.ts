/**
 * Where arrays that come again and again have their memory, which Node-API is slow to tell. Nothing
 * but detaching moves or shortens a buffer of fixed length, so a place holds until then.
 */
import { native } from '../addon.js';
import { INT_MAX } from '../constants.js';
import { bufferOf, canChangeLength } from './intrinsics.js';
import { ARRAY_BUFFER, type Kind } from './kinds.js';
import type { View } from './types.js';
import { witnessOf, type Witness } from './witness.js';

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

const empty = new Uint8Array(0) as Witness;

/** The place of an array that no caller has. */
export const NOWHERE = new Place(empty, empty, ARRAY_BUFFER, 0, 0);

/**
 * A place refers to its array, which then lives until a full collection. So an array must first be
 * seen this often, and since even counting costs more than a lookup saves, the count starts only for
 * one array in 32.
 */
const SIGHTINGS = 4;

const places = new WeakMap<object, Place>();
const sightings = new WeakMap<object, number>();
let misses = 0;

/** The array's place, if it has one; its witness tells whether that still holds. */
export function placeOf(buffer: unknown): Place | undefined {
  return places.get(buffer as object);
}

/** For each use of an array that has no place. */
export function notePlace(view: View, kind: Kind, length: number): void {
  const seen = sightings.get(view) ?? 0;
  if (seen === 0 && (misses = (misses + 1) & 31) !== 0) return;
  if (seen < SIGHTINGS) return void sightings.set(view, seen + 1);
  if (length > INT_MAX || canChangeLength(bufferOf.call(view))) return;
  const witness = witnessOf(view);
  if (witness === null) return;
  const address = native.addressOf(view);
  // A part of a shared window can start anywhere, and only a general form checks alignment.
  if (address % kind.type.alignment !== 0) return;
  places.set(view, new Place(view, witness, kind, length, address));
}
