/** New memory for what is about to be overwritten. */
import { Buffer } from 'node:buffer';

/** Below this, filling with zeros is the quicker way; above the other, Node 20 has no `Buffer`. */
const LEAST_UNFILLED = 4096;
const MOST_UNFILLED = 2 ** 32 - 1;

/** The caller must write every byte of it. */
export function allocateUnfilled(bytes: number): ArrayBuffer {
  if (bytes < LEAST_UNFILLED || bytes > MOST_UNFILLED) return new ArrayBuffer(bytes);
  return Buffer.allocUnsafeSlow(bytes).buffer;
}
