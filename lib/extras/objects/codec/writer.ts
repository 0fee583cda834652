/** Writes numbers, strings and bytes as the head of a message. */
import { Buffer } from 'node:buffer';
import { HEADER_BYTES, MAGIC, MAX_HEAD_BYTES, Tag } from './format.js';

const SLAB_BYTES = 64 * 1024;
/** Up to this length a loop is quicker than a call into Node. */
const SHORT_STRING = 48;
const BEYOND_LATIN1 = /[\u0100-\uffff]/;

/**
 * Heads are cut one after another from a slab and never written again, so each can be handed to a
 * nonblocking send as it is, and a small one costs no allocation of memory.
 */
export class Writer {
  private slab = new ArrayBuffer(0);
  private bytes = Buffer.from(this.slab);
  private view = new DataView(this.slab);
  private capacity = 0;
  private start = 0;
  private position = 0;

  begin(): void {
    this.position = this.start;
    this.reserve(HEADER_BYTES);
    this.position += HEADER_BYTES;
  }

  finish(): Uint8Array<ArrayBuffer> {
    const length = this.position - this.start;
    this.view.setUint32(this.start, MAGIC, true);
    this.view.setUint32(this.start + 4, length, true);
    const head = new Uint8Array(this.slab, this.start, length);
    this.start = this.position;
    // A slab that grew for one large value must not outlive that value's message.
    if (this.capacity > SLAB_BYTES) this.moveTo(SLAB_BYTES);
    return head;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.position++] = value;
  }

  /** A count up to 2^53, seven bits a byte. */
  count(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.byte((rest % 0x80) + 0x80);
    this.byte(rest);
  }

  number(value: number): void {
    this.reserve(9);
    if ((value | 0) === value && (value !== 0 || 1 / value > 0)) {
      this.bytes[this.position] = Tag.Int32;
      this.view.setInt32(this.position + 1, value, true);
      this.position += 5;
    } else {
      this.bytes[this.position] = Tag.Double;
      this.view.setFloat64(this.position + 1, value, true);
      this.position += 9;
    }
  }

  /** Code units are written as they are: UTF-8 would change a lone surrogate. */
  string(value: string): void {
    if (value.length <= SHORT_STRING && this.shortLatin1(value)) return;
    const wide = BEYOND_LATIN1.test(value);
    const length = wide ? 2 * value.length : value.length;
    this.byte(wide ? Tag.Utf16 : Tag.Latin1);
    this.count(length);
    this.reserve(length);
    this.bytes.write(value, this.position, length, wide ? 'utf16le' : 'latin1');
    this.position += length;
  }

  raw(source: Uint8Array): void {
    this.reserve(source.length);
    this.bytes.set(source, this.position);
    this.position += source.length;
  }

  private shortLatin1(value: string): boolean {
    const { length } = value;
    this.reserve(2 + length);
    const { bytes, position } = this;
    for (let i = 0; i < length; i++) {
      const code = value.charCodeAt(i);
      if (code > 0xff) return false;
      bytes[position + 2 + i] = code;
    }
    bytes[position] = Tag.Latin1;
    bytes[position + 1] = length;
    this.position = position + 2 + length;
    return true;
  }

  private reserve(length: number): void {
    if (this.position + length > this.capacity) this.grow(length);
  }

  private grow(length: number): void {
    const needed = this.position - this.start + length;
    if (needed > MAX_HEAD_BYTES) {
      throw new RangeError('Outside its typed arrays, an object can hold at most 4 GiB.');
    }
    this.moveTo(Math.min(MAX_HEAD_BYTES, Math.max(SLAB_BYTES, 2 * needed)));
  }

  /** Carries the unfinished head over to a new slab. */
  private moveTo(capacity: number): void {
    const unfinished = this.bytes.subarray(this.start, this.position);
    this.slab = new ArrayBuffer(capacity);
    this.bytes = Buffer.from(this.slab);
    this.view = new DataView(this.slab);
    this.bytes.set(unfinished);
    this.capacity = capacity;
    this.start = 0;
    this.position = unfinished.length;
  }
}
