/** A status as the addon leaves it, in the frame or in a row. Mirrors native/core/frame.h. */

export const enum StatusField {
  Source,
  Tag,
  /** The low 31 bits of the size. */
  Bytes,
  /** Twice the size's other bits, and one more if the operation was cancelled: usually zero. */
  Rest,
}

export function bytesIn(status: ArrayLike<number>, at: number): number {
  return status[at + StatusField.Bytes] + (status[at + StatusField.Rest] >> 1) * 2 ** 31;
}

export function isCancelled(status: ArrayLike<number>, at: number): boolean {
  return (status[at + StatusField.Rest] & 1) !== 0;
}
