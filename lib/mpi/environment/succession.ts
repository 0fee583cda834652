/**
 * A test runner loads node-mpi anew for each test file, in a sandbox, but a process can start MPI
 * only once. So each such copy takes the running library over from the one before.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { hostProcess } from '../../core/host.js';
import { addonPath, loadAddon, loader } from '../../loader/addons.js';
import type { OpenLibrary } from '../../loader/index.js';

/**
 * On the host's `process`, which is all that the copies have in common. A node-mpi that is installed
 * elsewhere is no successor: its user would go on with both.
 */
const PREDECESSOR = Symbol.for(`node-mpi.predecessor in ${import.meta.dirname}`);

interface Predecessor {
  /** Does all that `finalize()` does, short of ending the library. */
  retire(): void;
}

function registry(): { [PREDECESSOR]?: Predecessor } {
  return hostProcess() as object;
}

export function offerLibrary(retire: () => void): void {
  Object.defineProperty(registry(), PREDECESSOR, { value: { retire }, configurable: true });
}

export function withdrawOffer(): void {
  Reflect.deleteProperty(registry(), PREDECESSOR);
}

/** The copy on this thread that has MPI running, and would give it up. */
export function findPredecessor(): Predecessor | undefined {
  return registry()[PREDECESSOR];
}

/** The addon with none of its predecessor's state: the dynamic linker loads each file only once. */
export function loadFreshAddon(library: OpenLibrary): object {
  const file = loader().createMemoryFile();
  writeFileSync(file, readFileSync(addonPath(library.addon)));
  // The file stays open, since the linker would know a later one with its number by its name.
  return loadAddon(library.addon, `/proc/self/fd/${file}`);
}
