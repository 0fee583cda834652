/**
 * Reads that meet the end of the file. A library may report one as full, put stray bytes where the
 * missing data would be, or repeat it for ever in the background.
 */
import { native } from '../../core/addon.js';
import { RECV } from '../../core/buffers/side.js';
import { setCount } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { Slot, wide } from '../../core/frame.js';
import { isDense } from '../../core/types/datatype.js';
import { fail } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import type { MpiFile } from './file.js';
import { saveTail } from './tail.js';

/** Run once the read is complete. From the bytes that the library reports, gives the true ones. */
export type Correction = (reported: number) => number;

/** How many of `bytes`, from the view's offset `start` on, the file holds, in elementary types. */
function bytesPresent(file: MpiFile, start: number, bytes: number): number {
  const { size, trueExtent } = file.view.etype.layout;
  const fileBytes = native.fileGetSize(file.id);
  const holds = (count: number): boolean =>
    native.fileGetByteOffset(file.id, start + count - 1) + trueExtent <= fileBytes;
  let [low, high] = [0, bytes / size];
  if (holds(high)) return bytes;
  while (low < high) {
    const middle = high - Math.floor((high - low) / 2);
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low * size;
}

const isShared = (call: string): boolean => /Shared|Ordered/.test(call);

/** Where the staged access begins, unless that is at the shared pointer. */
function startOf(file: MpiFile, call: string): number {
  return call.includes('At') ? wide[Slot.Item] : native.fileGetPosition(file.id);
}

/** Whether the staged access might never end if it were left to the background. */
export function mayReadForEver(file: MpiFile, call: string): boolean {
  if (!hasFault('backgroundReadNeverEnds') || call.includes('write')) return false;
  // Where the shared pointer will stand depends on the other ranks.
  if (isShared(call)) return true;
  return RECV.bytes > 0 && bytesPresent(file, startOf(file, call), RECV.bytes) < RECV.bytes;
}

/** For a collective read, which one rank cannot swap for another call: leaves out missing items. */
export function stopAtEnd(file: MpiFile, call: string): void {
  if (!mayReadForEver(file, call)) return;
  const present = bytesPresent(file, startOf(file, call), RECV.bytes);
  setCount(RECV, Math.floor(present / RECV.itemSize));
}

/** Whether the library can be trusted to tell that the staged read was short, and to stop there. */
function isReportedTruly({ view }: MpiFile, call: string): boolean {
  if (call.includes('All') || (view.datarep === 'external32' && !isShared(call))) return false;
  if (call.includes('Ordered') && hasFault('collectiveReadLooksFull')) return false;
  const hasGaps = !isDense(view.filetype.layout) || !isDense(RECV.type.layout);
  return !hasGaps || !hasFault('readPastEndLooksFull');
}

function failUnknown(): never {
  return fail(
    'MPI_ERR_IO',
    'the shared pointer has passed the end of the file, and this library does not tell how much ' +
      'each rank has read. Use readAt or readAtAll.',
  );
}

/** Other ranks move the pointer too, so only the bounds of where the read began can be known. */
function watchShared(file: MpiFile, call: string, data: View): Correction {
  const { bytes } = RECV;
  const earliest = native.fileGetPositionShared(file.id);
  const restore = saveTail(data, 0);
  return (reported) => {
    if (reported < bytes) {
      restore(reported);
      return reported;
    }
    const isFirst = call.includes('Ordered') && file.rank === 0;
    const length = bytes / file.view.etype.layout.size;
    const latest = isFirst ? earliest : native.fileGetPositionShared(file.id) - length;
    const least = bytesPresent(file, latest, bytes);
    const isKnown = least === bytesPresent(file, earliest, bytes);
    restore(least);
    return isKnown ? least : failUnknown();
  };
}

/** The last step before the call is aimed. Null if what the library reports will be right. */
export function watchEnd(file: MpiFile, call: string, data: View): Correction | null {
  if (call.includes('write') || RECV.bytes === 0 || isReportedTruly(file, call)) return null;
  // A sequential file does not tell where its pointer stands.
  if (isShared(call)) return file.amode.sequential ? null : watchShared(file, call, data);
  return watchFrom(file, startOf(file, call), data);
}

/** As `watchEnd`, for a read that is known to begin at the view's offset `start`. */
export function watchFrom(file: MpiFile, start: number, data: View): Correction | null {
  const { bytes } = RECV;
  const present = bytes === 0 ? 0 : bytesPresent(file, start, bytes);
  if (present === bytes) return null;
  const restore = saveTail(data, present);
  return (reported) => {
    // Asked again, since another rank's write may have landed as the ranks met.
    const moved = Math.min(reported, bytesPresent(file, start, bytes));
    restore(Math.max(moved, present));
    return moved;
  };
}
