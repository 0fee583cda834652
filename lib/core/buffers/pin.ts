/** Keeping an array's memory in place while JavaScript runs and MPI has a pointer to it. */
import { types } from 'node:util';
import { fail } from '../../errors/errors.js';
import { RUNTIME } from '../host.js';
import { outOfLine } from '../out-of-line.js';
import { bufferOf, canChangeLength, lengthOf } from './intrinsics.js';
import { regionOf, witnessed, type Region } from './regions.js';
import { NOTHING, type Side } from './side.js';
import type { View } from './types.js';
import type { Witness } from './witness.js';

interface Threads {
  markAsUntransferable(buffer: object): void;
  /** From Node 21 on. */
  isMarkedAsUntransferable(buffer: object): boolean;
}

const WASM_PAGE = 65_536;
/** On these Nodes, it is fatal if the engine or Node itself then detaches the buffer. */
const MARK_FORBIDS_DETACHING =
  RUNTIME === 'node' && Number.parseInt(process.versions.node, 10) > 22;

let threads: Threads | undefined;

/**
 * Whether `buffer` could be transferred, found without doing so: the transfer list is checked
 * before the value is read, and nothing is detached until after.
 */
function isTransferable(buffer: ArrayBuffer): boolean {
  const stop = new Error('the transfer list was accepted');
  const value = {
    get stop(): never {
      throw stop;
    },
  };
  try {
    structuredClone(value, { transfer: [buffer] });
  } catch (error) {
    return error === stop;
  }
  return false;
}

function pinBuffer(buffer: ArrayBufferLike): void {
  // Shared memory can neither be transferred nor shrink.
  if (types.isSharedArrayBuffer(buffer)) return;
  if (canChangeLength(buffer)) {
    fail(
      'MPI_ERR_BUFFER',
      'a resizable ArrayBuffer could shrink while MPI uses it. Use one of fixed length here.',
    );
  }
  threads ??= process.getBuiltinModule('node:worker_threads') as unknown as Threads;
  // Deno's `structuredClone` detaches first, so it can't be asked which buffers are WebAssembly's.
  if (RUNTIME === 'deno' && buffer.byteLength % WASM_PAGE === 0) return;
  if (MARK_FORBIDS_DETACHING) {
    // Node marks an addon's memory, a window's included, in a weaker way, and detaches it at exit.
    if (threads.isMarkedAsUntransferable(buffer)) return;
    // A WebAssembly memory is detached when it grows, and has no need of the mark.
    if (buffer.byteLength % WASM_PAGE === 0 && !isTransferable(buffer)) return;
  }
  threads.markAsUntransferable(buffer);
}

const holdAnew = outOfLine((region: Region, view: View): Witness | null => {
  pinBuffer(bufferOf.call(view));
  return (region.pinned = witnessed(region, view).witness);
});

/** Pins an array, and returns what keeps its memory alive. An empty one needs neither. */
export function hold(view: View): Witness | null {
  if (view === NOTHING || lengthOf.call(view) === 0) return null;
  const region = regionOf(view, bufferOf.call(view));
  return region.pinned ?? holdAnew(region, view);
}

/** As `hold`, for the array that `side` has just staged. */
export function holdOn(side: Side, view: View): Witness | null {
  const { pinned } = side.region;
  return pinned === null ? holdUnknown(view) : pinned;
}

const holdUnknown = outOfLine(hold);

/** From now on the array's memory cannot be transferred. Holding a reference does the rest. */
export function pin(view: View): void {
  hold(view);
}

/** The arrays of the blocking calls that are polling: in use by MPI, but not pinned. */
export const lent: { views: readonly View[] } = { views: [] };

/** Before running code of the user's inside a call, which could otherwise take a lent array away. */
export function beforeUserCode(): void {
  lent.views.forEach(pin);
}
