/** What a rank puts into an object collective or gets out of it: objects, or word of a failure. */
import { inspect } from 'node:util';
import { encode } from './codec/encode.js';
import type { Encoded } from './codec/message.js';
import {
  allocateDoubles,
  allocateWords,
  decoderOf,
  wordsFor,
  writeAt,
  type Words,
} from './wire.js';

/** What another rank sent in place of an object. The message says which rank, and why. */
export class RemoteFailure extends Error {}

/** Messages end to end, each padded to whole words. */
export class Bundle {
  /** With `data`, these make a bundle the buffer of a v form. */
  readonly counts: number[] = [];
  readonly displs: number[] = [];
  readonly data: Words;

  /** `sizes` are in bytes. A negative one marks the text of a failure, and 0 a missing neighbor. */
  constructor(readonly sizes: Float64Array) {
    let total = 0;
    for (let i = 0; i < sizes.length; i++) {
      const count = wordsFor(Math.abs(sizes[i]));
      this.counts.push(count);
      this.displs.push(total);
      total += count;
    }
    this.data = allocateWords(total);
  }

  static of(messages: readonly Encoded[], sign = 1): Bundle {
    const sizes = allocateDoubles(messages.length);
    messages.forEach(({ byteLength }, i) => (sizes[i] = sign * byteLength));
    const bundle = new Bundle(sizes);
    messages.forEach((message, i) => writeAt(bundle.data, bundle.displs[i], message));
    return bundle;
  }

  /** Tells each of `count` receivers that `rank` could not do its part. */
  static ofFailure(error: unknown, rank: number, count: number): Bundle {
    const reason = error instanceof Error ? error.message : inspect(error);
    const text = error instanceof RemoteFailure ? reason : `rank ${rank} failed: ${reason}`;
    return Bundle.of(new Array<Encoded>(count).fill(encode(text, 'text')), -1);
  }

  /** Decodes one object, or throws the `RemoteFailure` that came in its place. */
  value(index: number): unknown {
    const size = this.sizes[index];
    if (size === 0) return null;
    const value = decoderOf(this.data, this.displs[index]).decode(Math.abs(size));
    if (size < 0) throw new RemoteFailure(value as string);
    return value;
  }
}
