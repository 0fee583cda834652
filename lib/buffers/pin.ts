/** Keeping an array's memory in place while JavaScript runs and MPI has a pointer to it. */
import { fail } from '../errors.js';
import { lengthOf } from './intrinsics.js';
import type { View } from './types.js';
import { witnessOf, type Witness } from './witness.js';

const WASM_PAGE = 65_536;
const MARK_BREAKS_WASM = Number.parseInt(process.versions.node, 10) > 22;

/**
 * Whether `buffer` could be transferred, found without doing so: the transfer list is checked
 * before the value is read, and nothing is detached until after.
 */
function isTransferable(buffer: ArrayBufferLike): boolean {
  const stop = new Error('the transfer list was accepted');
  const value = {
    get stop(): never {
      throw stop;
    },
  };
  try {
    structuredClone(value, { transfer: [buffer as ArrayBuffer] });
  } catch (error) {
    return error === stop;
  }
  return false;
}

function pinBuffer({ buffer, shared, fixed }: Witness): void {
  // Shared memory can neither be transferred nor shrink.
  if (shared) return;
  if (!fixed) {
    fail(
      'MPI_ERR_BUFFER',
      'a resizable ArrayBuffer could shrink while MPI uses it. Use one of fixed length here.',
    );
  }
  // Growing a WebAssembly memory whose buffer has the mark is fatal, and it has no need of one.
  if (MARK_BREAKS_WASM && buffer.byteLength % WASM_PAGE === 0 && !isTransferable(buffer)) return;
  process.getBuiltinModule('node:worker_threads').markAsUntransferable(buffer);
}

/**
 * From now on the array's memory cannot be transferred. Holding the witness does the rest; an empty
 * array needs none.
 */
export function pin(view: View): Witness | null {
  if (lengthOf.call(view) === 0) return null;
  const witness = witnessOf(view);
  if (!witness.pinned) pinBuffer(witness);
  witness.pinned = true;
  return witness;
}
