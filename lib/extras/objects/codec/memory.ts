/** New memory for what is about to be overwritten. */
import { Buffer } from 'node:buffer';
import { aboutToFill } from '../../../core/buffers/huge-pages.js';

/** Below this, filling with zeros is the quicker way; above the other, Node 20 has no `Buffer`. */
const LEAST_UNFILLED = 4096;
const MOST_UNFILLED = 2 ** 32 - 1;
/** Just under the largest block from which glibc's `malloc` learns. */
const LESSON_BYTES = 2 ** 25 - 2 ** 16;

let unfilledBytes = 0;

/**
 * The collector frees arrays some 32 MB at a time, and glibc would hand all that back to the system,
 * for the next messages to fault in again. But it keeps twice the largest block that it has seen
 * freed, unless the user has set its limits. This block is never touched.
 */
function teachMalloc(): void {
  Buffer.allocUnsafeSlow(LESSON_BYTES);
}

function allocate(bytes: number): ArrayBuffer {
  if (bytes < LEAST_UNFILLED || bytes > MOST_UNFILLED) return new ArrayBuffer(bytes);
  if (unfilledBytes < LESSON_BYTES / 2 && bytes < LESSON_BYTES) {
    unfilledBytes += bytes;
    if (unfilledBytes >= LESSON_BYTES / 2) teachMalloc();
  }
  return Buffer.allocUnsafeSlow(bytes).buffer;
}

/** The caller must write every byte of it. */
export function allocateUnfilled(bytes: number): ArrayBuffer {
  const buffer = allocate(bytes);
  aboutToFill(buffer);
  return buffer;
}
