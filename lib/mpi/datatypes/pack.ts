/** Packing several buffers into one message of type `PACKED`. */
import { native } from '../../core/addon.js';
import { below, checkInteger, COUNT } from '../../core/arguments.js';
import { describeBuffer } from '../../core/buffers/describe.js';
import { RECV, SEND, type Side } from '../../core/buffers/side.js';
import { stage, stageDescribed } from '../../core/buffers/stage.js';
import type { Memory, RecvBuffer, SendBuffer, View } from '../../core/buffers/types.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { checkType, type Datatype } from '../../core/types/datatype.js';
import { PACKED } from '../../core/types/predefined.js';
import { fail } from '../../errors/errors.js';
import { Comm } from '../communicators/comm.js';
import { aim } from '../requests/forms.js';

declare module '../../core/addon.js' {
  interface Addon {
    pack(items: View, packed: View): void;
    unpack(packed: View, items: View): void;
    packSize(comm: number, count: number, type: number): number;
  }
}

/** Stages `bytes` of `packed`, from `position` on. */
export function stagePacked(side: Side, packed: unknown, position: number, bytes: number): View {
  const whole = describeBuffer(packed, 'the packed buffer');
  checkInteger(position, 'position', below(whole.room + 1, 'MPI_ERR_ARG'));
  if (position + bytes > whole.room) {
    fail(
      'MPI_ERR_TRUNCATE',
      `the items take ${bytes} bytes, but the packed buffer has ${whole.room - position} after ` +
        `position ${position}.`,
    );
  }
  return stageDescribed(side, { ...whole, type: PACKED, offset: whole.offset + position }, bytes);
}

class Packing {
  /** Writes `buffer`'s items to `out` at byte `position`, and returns the next one. `MPI_Pack` */
  pack(this: Comm, buffer: SendBuffer, out: Memory, position = 0): number {
    this.open('pack');
    const items = stage(SEND, buffer, 'the buffer');
    const packed = stagePacked(RECV, out, position, SEND.bytes);
    aim(this.id, Form.Blocking, items);
    native.pack(items, packed);
    return position + SEND.bytes;
  }

  /** Fills `buffer` from `packed` at byte `position`, and returns the next one. `MPI_Unpack` */
  unpack(this: Comm, packed: Memory, position: number, buffer: RecvBuffer): number {
    this.open('unpack');
    const items = stage(RECV, buffer, 'the buffer');
    const bytes = stagePacked(SEND, packed, position, RECV.bytes);
    aim(this.id, Form.Blocking, items);
    native.unpack(bytes, items);
    return position + RECV.bytes;
  }

  /** The most bytes that `count` items of `type` take when packed. `MPI_Pack_size` */
  packSize(this: Comm, count: number, type: Datatype): number {
    this.open('packSize');
    const { size } = checkType(type, 'type').layout;
    checkInteger(count, 'count', { ...COUNT, max: Math.floor(COUNT.max / Math.max(size, 1)) });
    return native.packSize(this.id, count, type.use('type'));
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Packing {}
}

addMethods(Comm, Packing);
