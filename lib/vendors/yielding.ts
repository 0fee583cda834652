/** Has a waiting rank give up its core, which only some libraries can be told to do. */
import { native } from '../core/addon.js';
import { loader } from '../loader/addons.js';
import type { OpenLibrary } from '../loader/index.js';

declare module '../core/addon.js' {
  interface Addon {
    pollOnce(): void;
    yieldWhileWaiting(libraryYields: boolean): void;
  }
}

export function startYielding({ abi }: OpenLibrary): void {
  // Whether the library's waits go through UCX shows only once it has polled.
  if (abi === 'mpich') native.pollOnce();
  native.yieldWhileWaiting(abi === 'openmpi' || loader().progressIntercepted());
}
