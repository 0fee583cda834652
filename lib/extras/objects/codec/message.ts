/** A message in pieces, and putting it together. */
import { copyBytes } from './format.js';
import { allocateUnfilled } from './memory.js';

/** The attachments are still the caller's own memory: copy them at once. */
export interface Encoded {
  readonly head: Uint8Array<ArrayBuffer>;
  readonly attachments: readonly Attachment[] | null;
  readonly byteLength: number;
}

export interface Attachment {
  readonly buffer: ArrayBufferLike;
  readonly offset: number;
  readonly length: number;
}

/** Writes the whole message into `target` from byte `start`. */
export function copyEncoded(encoded: Encoded, target: ArrayBuffer, start: number): void {
  new Uint8Array(target, start, encoded.head.length).set(encoded.head);
  let position = start + encoded.head.length;
  for (const { buffer, offset, length } of encoded.attachments ?? []) {
    copyBytes(buffer, offset, target, position, length);
    position += length;
  }
}

/** The whole message in a buffer of its own. */
export function toArrayBuffer(encoded: Encoded): ArrayBuffer {
  const message = allocateUnfilled(encoded.byteLength);
  copyEncoded(encoded, message, 0);
  return message;
}

/** With its attachments copied now, for a value that may change before it is sent. */
export function snapshot(encoded: Encoded): Encoded {
  const attachments = encoded.attachments?.map(({ buffer, offset, length }) => {
    const copy = allocateUnfilled(length);
    copyBytes(buffer, offset, copy, 0, length);
    return { buffer: copy, offset: 0, length };
  });
  return { ...encoded, attachments: attachments ?? null };
}
