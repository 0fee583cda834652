/** Reads numbers, strings and bytes from a message, never past its end. */
import { Buffer } from 'node:buffer';
import {
  ATTACHMENT_BYTES,
  copyBytes,
  HEADER_BYTES,
  MAGIC,
  MalformedError,
  MAX_HEAD_BYTES,
} from './format.js';
import { allocateUnfilled } from './memory.js';

/** V8 keeps a string flat when it is built up to this length by concatenation. */
const SHORT_STRING = 12;
const LONGEST_CACHED_KEY = 32;

/** Recent property names by a hash of their bytes: V8 is quick with a name that it has seen. */
const keyCache = new Array<string>(1024).fill('');

export class Reader {
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private position = 0;
  private headEnd = 0;
  private nextAttachment = 0;
  private messageEnd = 0;

  constructor(
    private readonly buffer: ArrayBuffer,
    private readonly offset: number,
  ) {
    const reach = Math.min(buffer.byteLength - offset, MAX_HEAD_BYTES);
    this.bytes = Buffer.from(buffer, offset, reach);
    this.view = new DataView(buffer, offset, reach);
  }

  begin(messageBytes: number): void {
    if (messageBytes < HEADER_BYTES || this.view.getUint32(0, true) !== MAGIC) {
      throw new MalformedError('they do not start as an object does');
    }
    this.position = HEADER_BYTES;
    this.nextAttachment = this.headEnd = this.view.getUint32(4, true);
    this.messageEnd = messageBytes;
    if (this.headEnd > messageBytes) this.cutShort();
  }

  finish(): void {
    if (this.position !== this.headEnd || this.nextAttachment !== this.messageEnd) {
      throw new MalformedError('they go on after the value');
    }
  }

  byte(): number {
    return this.bytes[this.advance(1)] as number;
  }

  count(): number {
    let value = this.byte();
    if (value < 0x80) return value;
    value -= 0x80;
    for (let scale = 0x80; scale < 2 ** 53; scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new MalformedError('a count has no end');
  }

  int32(): number {
    return this.view.getInt32(this.advance(4), true);
  }

  double(): number {
    return this.view.getFloat64(this.advance(8), true);
  }

  latin1(): string {
    const length = this.count();
    return this.latin1At(this.advance(length), length);
  }

  utf16(): string {
    const start = this.advance(this.count());
    return this.bytes.toString('utf16le', start, this.position);
  }

  /** As `latin1`, for a string that is likely to come again. */
  key(): string {
    const length = this.count();
    const start = this.advance(length);
    if (length > LONGEST_CACHED_KEY) return this.latin1At(start, length);
    const { bytes } = this;
    let hash = length;
    for (let i = 0; i < length; i++) hash = (hash * 31 + (bytes[start + i] as number)) | 0;
    const slot = hash & (keyCache.length - 1);
    const cached = keyCache[slot] as string;
    let same = cached.length === length;
    for (let i = 0; same && i < length; i++) same = cached.charCodeAt(i) === bytes[start + i];
    return same ? cached : (keyCache[slot] = this.latin1At(start, length));
  }

  /** Allocates a buffer of `length` bytes and fills it, once it is sure that they are there. */
  contents(length: number, maxByteLength: number | undefined, shared: boolean): ArrayBufferLike {
    let start = this.nextAttachment;
    if (length < ATTACHMENT_BYTES) start = this.advance(length);
    else if ((this.nextAttachment += length) > this.messageEnd) this.cutShort();
    const options = maxByteLength === undefined ? undefined : { maxByteLength };
    let target: ArrayBufferLike;
    if (shared) target = new SharedArrayBuffer(length, options);
    else target = options ? new ArrayBuffer(length, options) : allocateUnfilled(length);
    copyBytes(this.buffer, this.offset + start, target, 0, length);
    return target;
  }

  private latin1At(start: number, length: number): string {
    if (length > SHORT_STRING) return this.bytes.toString('latin1', start, start + length);
    let text = '';
    for (let i = 0; i < length; i++) text += String.fromCharCode(this.bytes[start + i] as number);
    return text;
  }

  private advance(length: number): number {
    const start = this.position;
    if ((this.position = start + length) > this.headEnd) this.cutShort();
    return start;
  }

  private cutShort(): never {
    throw new MalformedError('they end before the value does');
  }
}
