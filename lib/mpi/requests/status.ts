import { native } from '../../core/addon.js';
import { ANY_SOURCE, ANY_TAG } from '../../core/constants.js';
import { outOfLine } from '../../core/out-of-line.js';
import { bytesIn, StatusField } from '../../core/status-fields.js';
import { checkType, type Datatype } from '../../core/types/datatype.js';
import { enter, type MpiError } from '../../errors/errors.js';

declare module '../../core/addon.js' {
  interface Addon {
    getElements(type: number, bytes: number): number | null;
  }
}

declare module '../../errors/errors.js' {
  interface MpiError {
    /** With `MPI_ERR_IN_STATUS`: a status for each request, whose `error` tells how it fared. */
    statuses?: Status[];
  }
}

export function wholeItems(bytes: number, size: number): number | null {
  if (bytes === 0) return 0;
  const items = bytes / size;
  return Number.isInteger(items) ? items : null;
}

/** What a receive or a probe found. That of any other operation is empty. `MPI_Status` */
export class Status {
  /** `MPI_Status_get_source` */
  declare readonly source: number;
  /** `MPI_Status_get_tag` */
  declare readonly tag: number;
  /**
   * How many items of the receive buffer's type arrived, or `null` if the last is incomplete. A
   * probe has no buffer, and counts bytes.
   */
  declare readonly count: number | null;
  declare readonly bytes: number;
  /** `MPI_Test_cancelled` */
  declare readonly cancelled: boolean;
  /** In the `statuses` of an `MPI_ERR_IN_STATUS`: what went wrong with this request. `MPI_Status_get_error` */
  declare readonly error: MpiError | null;

  /** @internal */
  constructor(
    source: number,
    tag: number,
    count: number | null,
    bytes: number,
    cancelled: boolean,
    error: MpiError | null,
  ) {
    this.source = source;
    this.tag = tag;
    this.count = count;
    this.bytes = bytes;
    this.cancelled = cancelled;
    this.error = error;
  }

  /** The message's length in items of `type`, or `null` if that is not whole. `MPI_Get_count` */
  getCount(type: Datatype): number | null {
    enter('getCount');
    return wholeItems(this.bytes, checkType(type, 'type').layout.size);
  }

  /** Its length in the predefined elements that `type` is built from. `MPI_Get_elements` */
  getElements(type: Datatype): number | null {
    enter('getElements');
    const id = checkType(type, 'type').use('type');
    if (this.bytes === 0 || type.layout.size === 0) return this.bytes === 0 ? 0 : null;
    return native.getElements(id, this.bytes);
  }
}

export function emptyStatus(cancelled: boolean, error: MpiError | null): Status {
  return new Status(ANY_SOURCE, ANY_TAG, 0, 0, cancelled, error);
}

export const EMPTY_STATUS: Status = Object.freeze(emptyStatus(false, null));

/** Reads the fields that the addon has written to `numbers`, from index `at` on. */
export function readStatus(numbers: Int32Array, at: number, itemSize: number): Status {
  const bytes = numbers[at + StatusField.Bytes];
  const count = (bytes / itemSize) | 0;
  if (count * itemSize !== bytes || numbers[at + StatusField.Rest] !== 0)
    return readAnyStatus(numbers, at, itemSize, null);
  const source = numbers[at + StatusField.Source];
  return new Status(source, numbers[at + StatusField.Tag], count, bytes, false, null);
}

/** As `readStatus`, which leaves to this the messages that are huge or end in mid-item. */
export const readAnyStatus = outOfLine(
  (numbers: Int32Array, at: number, itemSize: number, error: MpiError | null): Status => {
    const bytes = bytesIn(numbers, at);
    const [source, tag] = [numbers[at + StatusField.Source], numbers[at + StatusField.Tag]];
    return new Status(source, tag, wholeItems(bytes, itemSize), bytes, false, error);
  },
);
