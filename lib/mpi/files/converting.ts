/** Reads in external32 that the library cannot be left to convert. */
import { native } from '../../core/addon.js';
import { describeBuffer } from '../../core/buffers/describe.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { stageDescribed } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { BYTE } from '../../core/types/predefined.js';
import { hasFault } from '../../vendors/index.js';
import { stagePacked } from '../datatypes/pack.js';
import type { MpiFile } from './file.js';

/** For a staged blocking access. `isShort` is whether it is known to meet the end of the file. */
export function mustReadAsBytes({ view }: MpiFile, call: string, isShort: boolean): boolean {
  if (view.datarep !== 'external32' || !hasFault('convertedReadPastEnd')) return false;
  // Where the shared pointer will stand depends on the other ranks.
  if (call === 'readShared') return RECV.bytes > 0;
  return isShort && (call === 'read' || call === 'readAt');
}

/**
 * Has `read` fill staged bytes in place of the staged buffer. They start as that buffer's own items
 * in external32, so whatever the file lacks comes back as it was.
 */
export function readAsBytes(data: View, read: (bytes: View) => void): void {
  const { bytes, count, offset, type, kind } = RECV;
  const whole = describeBuffer(data, 'the buffer');
  const items = { ...whole, kind, type, offset, room: whole.room - offset };
  const packed = new Uint8Array(bytes);
  native.packExternal(stageDescribed(SEND, items, count), stagePacked(RECV, packed, 0, bytes));
  read(stageDescribed(RECV, { ...describeBuffer(packed, 'the buffer'), type: BYTE }, bytes));
  native.unpackExternal(stagePacked(SEND, packed, 0, bytes), stageDescribed(RECV, items, count));
}
