/** A library may repeat for ever a background read that meets the end of the file. */
import { native } from '../../core/addon.js';
import { RECV } from '../../core/buffers/side.js';
import { setCount } from '../../core/buffers/stage.js';
import { Slot, wide } from '../../core/frame.js';
import { hasFault } from '../../vendors/index.js';
import type { MpiFile } from './file.js';

/** How many bytes of the staged read the file holds, in whole elementary types. */
function bytesPresent(file: MpiFile, call: string): number {
  const { size, trueExtent } = file.view.etype.layout;
  const start = call.includes('At') ? wide[Slot.Item] : native.fileGetPosition(file.id);
  const fileBytes = native.fileGetSize(file.id);
  const holds = (count: number): boolean =>
    native.fileGetByteOffset(file.id, start + count - 1) + trueExtent <= fileBytes;
  let [low, high] = [0, RECV.bytes / size];
  if (holds(high)) return RECV.bytes;
  while (low < high) {
    const middle = high - Math.floor((high - low) / 2);
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low * size;
}

/** Whether the staged access might never end if it were left to the background. */
export function mayReadForEver(file: MpiFile, call: string): boolean {
  if (!hasFault('backgroundReadNeverEnds') || call.includes('write')) return false;
  // Where the shared pointer will stand depends on the other ranks.
  return /Shared|Ordered/.test(call) || (RECV.bytes > 0 && bytesPresent(file, call) < RECV.bytes);
}

/** For a collective read, which one rank cannot swap for another call: leaves out missing items. */
export function stopAtEnd(file: MpiFile, call: string): void {
  if (!mayReadForEver(file, call)) return;
  setCount(RECV, Math.floor(bytesPresent(file, call) / RECV.itemSize));
}
