/** The one door to the native addon. */
import { fail } from '../errors/errors.js';

/** The addon's functions. Each chapter declares its own by augmenting this interface. */
export interface Addon {}

function closed(reason: string): object {
  return new Proxy({}, { get: () => fail('MPI_ERR_OTHER', reason) });
}

/**
 * The addon while MPI runs; before and after, any use throws. Its prototype is swapped, so a call
 * pays for no test of the state.
 */
export const native = Object.create(
  closed('MPI has not been started. Call init() first.'),
) as Addon;

const attachHooks: (() => void)[] = [];

/** Runs `hook` when the addon is loaded, before MPI starts. */
export function onAttach(hook: () => void): void {
  attachHooks.push(hook);
}

let attached = false;

export function isAttached(): boolean {
  return attached;
}

export function attachAddon(addon: object): void {
  attached = true;
  Object.setPrototypeOf(native, addon);
  for (const hook of attachHooks) hook();
}

export function detachAddon(): void {
  attached = false;
  Object.setPrototypeOf(native, closed('MPI has been finalized, and cannot be used again.'));
}
