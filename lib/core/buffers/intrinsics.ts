/**
 * The engine's own getters for views. Unlike `array.length`, a subclass cannot override them, they
 * work on arrays from other realms, and their speed does not depend on how many kinds they see.
 */
import { types } from 'node:util';
import type { View } from './types.js';

function getter<T>(prototype: object, key: PropertyKey): (this: unknown) => T {
  return Object.getOwnPropertyDescriptor(prototype, key)?.get as (this: unknown) => T;
}

const TYPED = Object.getPrototypeOf(Uint8Array.prototype) as object;

/** `'Float64Array'`, or undefined for anything but a typed array. */
export const tagOf = getter<string | undefined>(TYPED, Symbol.toStringTag);
export const lengthOf = getter<number>(TYPED, 'length');
export const bufferOf = getter<ArrayBufferLike>(TYPED, 'buffer');
export const offsetOf = getter<number>(TYPED, 'byteOffset');
export const byteLengthOf = getter<number>(TYPED, 'byteLength');

const resizableOf = getter<boolean>(ArrayBuffer.prototype, 'resizable');
const growableOf = getter<boolean>(SharedArrayBuffer.prototype, 'growable');

export function canChangeLength(buffer: ArrayBufferLike): boolean {
  return fixedLengthOf(buffer) === null;
}

const plainLengthOf = getter<number>(ArrayBuffer.prototype, 'byteLength');
const sharedLengthOf = getter<number>(SharedArrayBuffer.prototype, 'byteLength');

/** In bytes; null if it can change. */
export function fixedLengthOf(buffer: ArrayBufferLike): number | null {
  if (types.isSharedArrayBuffer(buffer))
    return growableOf.call(buffer) ? null : sharedLengthOf.call(buffer);
  return resizableOf.call(buffer) ? null : plainLengthOf.call(buffer);
}

const { at } = TYPED as Uint8Array;

/** Whether a typed array's memory is gone: detached, or shrunk from under it. */
export function isDetached(view: View): boolean {
  try {
    at.call(view, 0);
    return false;
  } catch {
    return true;
  }
}
