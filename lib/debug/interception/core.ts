/** How a tool reaches the core, and puts itself between the core and the addon. */
import type { Addon } from '../../core/addon.js';
import type { Internals } from '../../mpi/environment/internals.js';

export let core: Internals;
export let frame: Int32Array;
/** The addon as the tool found it: a tool's own calls are not intercepted by that tool. */
export let addon: Addon;
export let worldRank: number;
export let worldSize: number;

export function connect(internals: Internals): void {
  core = internals;
  frame = internals.frame;
  addon = Object.getPrototypeOf(core.native) as Addon;
  ({ rank: worldRank, size: worldSize } = core.world.shape);
}

/** Replaces some of the addon's functions. `inner` has the ones that were in use until now. */
export function intercept(replace: (inner: Addon) => Partial<Addon>): void {
  const inner = Object.getPrototypeOf(core.native) as Addon;
  const layer = Object.create(inner, Object.getOwnPropertyDescriptors(replace(inner))) as Addon;
  Object.setPrototypeOf(core.native, layer);
}

export type AddonFunction = (...args: unknown[]) => unknown;

/** As `intercept`, for many functions that are treated alike. */
export function interceptEach<Name extends keyof Addon>(
  names: readonly Name[],
  wrap: (inner: AddonFunction, name: Name) => AddonFunction,
): void {
  intercept((inner) =>
    Object.fromEntries(names.map((name) => [name, wrap(inner[name] as AddonFunction, name)])),
  );
}

/** The functions of the addon whose names match. */
export function namesLike(pattern: RegExp): (keyof Addon)[] {
  const names = new Set<string>();
  for (let link: unknown = addon; link !== null; link = Object.getPrototypeOf(link)) {
    for (const name of Object.getOwnPropertyNames(link)) names.add(name);
  }
  return [...names].filter((name) => pattern.test(name)) as (keyof Addon)[];
}

export function keysOf<T extends object>(table: T): (keyof T)[] {
  return Object.keys(table) as (keyof T)[];
}

/** 0 to `length - 1`. */
export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** 53 bits that depend on all of `text`. */
export function hashOf(text: string): number {
  let [low, high] = [0x811c9dc5, 0x2545f491];
  for (let i = 0; i < text.length; i++) {
    low = Math.imul(low ^ text.charCodeAt(i), 0x01000193);
    high = Math.imul(high ^ low, 0x9e3779b1) ^ (high >>> 15);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

export function sleep(milliseconds: number): void {
  Atomics.wait(neverNotified, 0, 0, milliseconds);
}
