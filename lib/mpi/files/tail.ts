/** Keeping the part of a read's buffer for which the file may have no data. */
import { native } from '../../core/addon.js';
import { describeBuffer } from '../../core/buffers/describe.js';
import { isDetached } from '../../core/buffers/intrinsics.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { stage, stageDescribed } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { INT_MAX } from '../../core/constants.js';
import { Form } from '../../core/frame.js';
import { SELF_ID } from '../communicators/comm.js';
import { copyOf } from '../datatypes/constructors.js';
import { aim } from '../requests/forms.js';

/**
 * Copies the staged buffer from the item that holds its byte number `from` on, and leaves it staged.
 * The result must be called once: it puts back all that follows the first `kept` bytes of data.
 */
export function saveTail(data: View, from: number): (kept: number) => void {
  const { itemSize, count, offset, type: given, kind, strided } = RECV;
  const skipped = Math.floor(from / itemSize);
  const bytes = (count - skipped) * itemSize;
  if (bytes > INT_MAX) return () => undefined;
  // The caller may free the type before the read is complete.
  const type = given.predefined ? given : copyOf(given);
  const whole = { ...describeBuffer(data, 'the buffer'), kind };
  const { view, room } = whole;
  const at = (first: number): typeof whole => ({
    ...whole,
    type,
    offset: first,
    room: room - first,
  });
  const tail = at(offset + skipped * type.layout.extent);

  function pack(): Uint8Array {
    const packed = new Uint8Array(bytes);
    stageDescribed(SEND, tail, count - skipped);
    stage(RECV, packed);
    aim(SELF_ID, Form.Blocking, view);
    native.pack(view, packed);
    return packed;
  }

  const saved = pack();
  stageDescribed(RECV, { ...at(offset), type: given, strided }, count);

  return (kept) => {
    const read = kept - skipped * itemSize;
    // `tail` describes the array as it was.
    if (read < bytes && !isDetached(view)) {
      if (read > 0) saved.set(pack().subarray(0, read));
      stage(SEND, saved);
      stageDescribed(RECV, tail, count - skipped);
      aim(SELF_ID, Form.Blocking, view);
      native.unpack(saved, view);
    }
    if (!type.predefined) native.typeFree(type.id);
  };
}
