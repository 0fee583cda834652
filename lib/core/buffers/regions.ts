/**
 * Where an `ArrayBuffer` has its memory, which Node-API is slow to tell. One lookup serves every
 * view of it: nothing but detaching moves a buffer of fixed length, and that empties its views.
 */
import { native } from '../addon.js';
import { outOfLine } from '../out-of-line.js';
import { bufferOf, fixedLengthOf, offsetOf } from './intrinsics.js';
import type { View } from './types.js';
import { witnessOf, type Witness } from './witness.js';

declare module '../addon.js' {
  interface Addon {
    addressOf(view: View): number;
  }
}

/** The address that has the addon ask Node-API for the array that it is handed. */
export const LOOK_UP = -1;

/** A side holds on to its latest buffer up to this size. A larger one must be free to die. */
const REMEMBERED_BYTES = 2 ** 24;

export class Region {
  /** That of the buffer's first byte, or `LOOK_UP` if its length can change. */
  declare readonly address: number;
  /** Whether a side may keep this until its next call. */
  declare readonly isSmall: boolean;
  /** Made when the buffer comes a second time, or must be held. */
  declare witness: Witness | null;
  /** The witness's, which is slow to ask it for. Only of a region that a side may keep. */
  declare buffer: ArrayBufferLike | null;
  /** The witness, once the buffer cannot be transferred. */
  declare pinned: Witness | null;

  constructor(address: number, isSmall: boolean) {
    this.address = address;
    this.isSmall = isSmall;
    this.witness = null;
    this.buffer = null;
    this.pinned = null;
  }
}

/** The region of no array. */
export const NOWHERE = new Region(LOOK_UP, false);

class Bearer {
  constructor(object: object) {
    return object;
  }
}

/**
 * Gives a buffer a private field, which no other code can see. Unlike an entry of a `WeakMap`, it
 * is read at no cost, and lets a temporary array die young.
 */
class Labelled extends Bearer {
  readonly #region: Region;

  constructor(buffer: object, region: Region) {
    super(buffer);
    this.#region = region;
  }

  static regionOf(buffer: object): Region | undefined {
    return #region in buffer ? buffer.#region : undefined;
  }
}

/** For buffers that take no field: that of a shared WebAssembly memory is frozen. */
const frozen = new WeakMap<object, Region>();

function firstRegionOf(view: View, buffer: ArrayBufferLike): Region {
  const isOpen = Object.isExtensible(buffer);
  const known = isOpen ? undefined : frozen.get(buffer);
  if (known !== undefined) return witnessed(known, view);
  const bytes = fixedLengthOf(buffer);
  const region =
    bytes === null
      ? new Region(LOOK_UP, false)
      : new Region(native.addressOf(view) - offsetOf.call(view), bytes <= REMEMBERED_BYTES);
  if (isOpen) new Labelled(buffer, region);
  else frozen.set(buffer, region);
  return region;
}

export function witnessed(region: Region, view: View): Region {
  region.witness ??= witnessOf(view);
  if (region.isSmall) region.buffer = bufferOf.call(view);
  return region;
}

/** For a view of `buffer` that is not empty. */
export function regionOf(view: View, buffer: ArrayBufferLike): Region {
  const region = Labelled.regionOf(buffer);
  if (region !== undefined && region.witness !== null) return region;
  return learnRegion(view, buffer, region);
}

const learnRegion = outOfLine((view: View, buffer: ArrayBufferLike, known: Region | undefined) =>
  known === undefined ? firstRegionOf(view, buffer) : witnessed(known, view),
);
