/** What a rank puts into an object collective or gets out of it: objects, or word of a failure. */
import { inspect } from 'node:util';
import { Decoder } from './codec/decode.js';
import { copyEncoded, encode, type Encoded } from './codec/encode.js';
import { allocateWords, WORD_BYTES, wordsFor, type Words } from './wire.js';

/** What another rank sent in place of an object. The message says which rank, and why. */
export class RemoteFailure extends Error {}

/** Messages end to end, each padded to whole words. */
export class Bundle {
  /** With `data`, this makes a bundle the buffer of a v form. */
  readonly counts: number[];
  readonly data: Words;

  /** `sizes` are in bytes. A negative one marks the text of a failure. */
  constructor(readonly sizes: Float64Array) {
    this.counts = Array.from(sizes, (size) => wordsFor(Math.abs(size)));
    this.data = allocateWords(this.counts.reduce((sum, count) => sum + count, 0));
  }

  static of(messages: readonly Encoded[], sign = 1): Bundle {
    const bundle = new Bundle(Float64Array.from(messages, ({ byteLength }) => sign * byteLength));
    let offset = 0;
    messages.forEach((message, i) => {
      copyEncoded(message, bundle.data.buffer, offset);
      offset += bundle.counts[i] * WORD_BYTES;
    });
    return bundle;
  }

  /** Tells each of `count` receivers that `rank` could not do its part. */
  static ofFailure(error: unknown, rank: number, count: number): Bundle {
    const reason = error instanceof Error ? error.message : inspect(error);
    const text = error instanceof RemoteFailure ? reason : `rank ${rank} failed: ${reason}`;
    return Bundle.of(new Array<Encoded>(count).fill(encode(text, 'text')), -1);
  }

  /** Decodes the objects one at a time. Throws a `RemoteFailure` on coming to one. */
  *values(): Generator<unknown, void, void> {
    let offset = 0;
    for (const [i, size] of this.sizes.entries()) {
      const value = new Decoder(this.data.buffer, offset).decode(Math.abs(size));
      if (size < 0) throw new RemoteFailure(value as string);
      yield value;
      offset += this.counts[i] * WORD_BYTES;
    }
  }
}
