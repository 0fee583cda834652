/** Knows which call the program itself has made, while that call makes others. */
import { subscribe } from 'node:diagnostics_channel';
import { core } from './core.js';

export type Callee = (...args: never[]) => unknown;

/** One run of a public call. */
export interface Outer {
  readonly name: string;
  /** The function that the program entered, if known. */
  readonly entry: Callee | null;
  /** Whether it belongs to another bundle, and so has other arguments than the calls it makes. */
  readonly isOpaque: boolean;
  /** For a tool to fill in. */
  site?: string | null;
}

/** Called as the program enters a method of `self`. */
type Observer = (call: Outer, self: object, method: string, args: unknown[]) => void;

export let outer: Outer | null = null;

/** The communicators, and their `objects`, that a call has made for work that outlives it. */
const owners = new WeakMap<object, Outer>();

export const ownerOf = (subject: object | null): Outer | undefined =>
  subject === null ? undefined : owners.get(subject);

function noteOwner(made: unknown): void {
  if (!outer?.isOpaque) return;
  const { comm } = made as { comm: { objects: object } };
  owners.set(comm, outer).set(comm.objects, outer);
}

function enclose(holder: object, prefix: string, observe?: Observer): void {
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
    if (typeof value !== 'function' || key === 'constructor') continue;
    const [method, name] = [value as (...args: unknown[]) => unknown, prefix + key];
    function enclosed(this: object, ...args: unknown[]): unknown {
      if (outer !== null) {
        const result = method.apply(this, args);
        if (key === 'idup') noteOwner(result);
        return result;
      }
      outer = owners.get(this) ?? { name, entry: enclosed, isOpaque: false };
      try {
        observe?.(outer, this, key, args);
        return method.apply(this, args);
      } finally {
        outer = null;
      }
    }
    Object.defineProperties(enclosed, {
      name: { value: method.name },
      length: { value: method.length },
    });
    Object.defineProperty(holder, key, { value: enclosed });
  }
}

/** The other bundles publish a call's name as they enter it, and null as they leave it. */
function listenToBundles(): void {
  let depth = 0;
  let own: Outer | null = null;
  subscribe('node-mpi:call', (name) => {
    if (typeof name === 'string') {
      if (depth++ === 0 && outer === null) outer = own = { name, entry: null, isOpaque: true };
    } else if (depth > 0 && --depth === 0 && outer === own) {
      outer = null;
    }
  });
}

/** Covers the classes that have calls made of other calls. */
export function trackOutermost(observeObjects?: Observer): void {
  const { communicators, ...withStatics } = core.classes;
  const prototypes = new Set<object>();
  for (const { prototype } of [...communicators, ...Object.values(withStatics)]) {
    let link = prototype as object;
    for (; link !== core.Handle.prototype; link = Object.getPrototypeOf(link) as object) {
      prototypes.add(link);
    }
  }
  for (const prototype of prototypes) enclose(prototype, '');
  for (const [name, each] of Object.entries(withStatics)) enclose(each, `${name}.`);
  enclose(Object.getPrototypeOf(core.world.objects) as object, 'objects.', observeObjects);
  listenToBundles();
}
