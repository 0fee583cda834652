/**
 * Between ranks of one host, the kernel takes longer to look up the pages of a long message than to
 * copy them. Huge pages cure that, but many systems give them only to memory that asks.
 */
import { readSwitch } from '../../loader/variables.js';
import { isAttached, native, onAttach } from '../addon.js';
import { outOfLine } from '../out-of-line.js';
import { bufferOf, fixedLengthOf, lengthOf } from './intrinsics.js';
import type { View } from './types.js';

declare module '../addon.js' {
  interface Addon {
    preferHugePages(first: Uint8Array, bytes: number): void;
    moveToHugePages(first: Uint8Array, bytes: number): void;
  }
}

/** A shorter message gains nothing. */
export const LONG_MESSAGE_BYTES = 2 ** 16;
const HUGE_PAGE_BYTES = 2 ** 21;
/** Moving a buffer costs about as much as sending it twice, so it must have earned that. */
const PASSES_TO_EARN = 8;

let isWanted: boolean | undefined;

onAttach(() => {
  if (readSwitch('NODE_MPI_HUGE_PAGES') === false) isWanted = false;
});

/** Otherwise the system gives them unasked, or has been told to give none. */
function areGivenOnRequest(): boolean {
  try {
    const { readFileSync } = process.getBuiltinModule('node:fs');
    return readFileSync('/sys/kernel/mm/transparent_hugepage/enabled', 'utf8').includes(
      '[madvise]',
    );
  } catch {
    return false;
  }
}

const shouldAsk = (): boolean => (isWanted ??= areGivenOnRequest());

/** For new memory, all of which is about to be written: it then takes far fewer page faults. */
export function aboutToFill(buffer: ArrayBufferLike): void {
  const bytes = buffer.byteLength;
  if (bytes >= 2 * HUGE_PAGE_BYTES && isAttached() && shouldAsk())
    native.preferHugePages(new Uint8Array(buffer, 0, 1), bytes);
}

/** The bytes of long messages that a buffer has carried, and at how many it is next moved. */
const traffic = new WeakMap<ArrayBufferLike, { bytes: number; due: number }>();

/** A long message is about to go from or into `view`. */
export const noteLongMessage = outOfLine((view: View, bytes: number): void => {
  if (!shouldAsk() || lengthOf.call(view) === 0) return;
  const buffer = bufferOf.call(view);
  let record = traffic.get(buffer);
  if (record === undefined) {
    const length = fixedLengthOf(buffer) ?? Infinity;
    record = { bytes: 0, due: PASSES_TO_EARN * Math.max(length, HUGE_PAGE_BYTES) };
    traffic.set(buffer, record);
  }
  if ((record.bytes += bytes) < record.due) return;
  // Parts that were not in memory get another chance, ever more seldom.
  record.due = PASSES_TO_EARN * record.bytes;
  native.moveToHugePages(new Uint8Array(buffer, 0, 1), fixedLengthOf(buffer) ?? 0);
});
