/** Turns a value into a message, by the rules of `structuredClone`. */
import { types } from 'node:util';
import {
  ATTACHMENT_BYTES,
  copyBytes,
  ERROR_CLASSES,
  MAX_DEPTH,
  Tag,
  VIEW_CLASSES,
} from './format.js';
import {
  builtinName,
  followsBuffer,
  growthLimit,
  isDetached,
  isLongAndDense,
  isOrdinary,
  isOutOfBounds,
} from './inspection.js';
import { Writer } from './writer.js';

/** Up to this many objects, searching a list is quicker than making a `Map`. */
const FEW_OBJECTS = 16;
const LONGEST_PATH = 12;
const { isProxy } = types;

/** A message in pieces. The attachments are still the caller's own memory: copy them at once. */
export interface Encoded {
  readonly head: Uint8Array<ArrayBuffer>;
  readonly attachments: readonly Attachment[] | null;
  readonly byteLength: number;
}

interface Attachment {
  readonly buffer: ArrayBufferLike;
  readonly length: number;
}

/** Thrown where the fault is found; each level that it passes adds its step to the path. */
class Refusal extends Error {
  readonly steps: string[] = [];
}

function via(error: unknown, step: string): unknown {
  if (error instanceof Refusal) error.steps.push(step);
  return error;
}

class Encoder {
  private readonly writer = new Writer();
  private seen: object[] = [];
  private ids: Map<object, number> | null = null;
  private attachments: Attachment[] | null = null;
  private depth = 0;

  encode(value: unknown): Encoded {
    this.writer.begin();
    this.value(value);
    const head = this.writer.finish();
    const { attachments } = this;
    let byteLength = head.length;
    if (attachments) for (const { length } of attachments) byteLength += length;
    this.seen = [];
    this.ids = this.attachments = null;
    return { head, attachments, byteLength };
  }

  private value(value: unknown): void {
    const { writer } = this;
    if (typeof value === 'number') writer.number(value);
    else if (typeof value === 'string') writer.string(value);
    else if (typeof value === 'boolean') writer.byte(value ? Tag.True : Tag.False);
    else if (value === undefined) writer.byte(Tag.Undefined);
    else if (value === null) writer.byte(Tag.Null);
    else if (typeof value === 'bigint') {
      writer.byte(Tag.BigInt);
      writer.string(value.toString(16));
    } else if (typeof value !== 'object') throw new Refusal(`is a ${typeof value}`);
    else if (!this.reference(value)) {
      if (isProxy(value)) throw new Refusal('is a Proxy');
      if (++this.depth > MAX_DEPTH) throw new Refusal(`is more than ${MAX_DEPTH} levels deep`);
      if (Array.isArray(value)) this.array(value);
      else if (Object.getPrototypeOf(value) === Object.prototype || !this.builtin(value)) {
        writer.byte(Tag.Object);
        this.properties(value, Object.keys(value), 0);
      }
      this.depth--;
    }
  }

  /** Writes a reference if `value` has been met before, and otherwise remembers it. */
  private reference(value: object): boolean {
    const id = this.ids ? (this.ids.get(value) ?? -1) : this.seen.indexOf(value);
    if (id >= 0) {
      this.writer.byte(Tag.Reference);
      this.writer.count(id);
      return true;
    }
    if (this.ids) this.ids.set(value, this.ids.size);
    else if (this.seen.push(value) > FEW_OBJECTS) {
      this.ids = new Map(this.seen.map((object, index) => [object, index]));
    }
    return false;
  }

  private properties(object: object, keys: readonly string[], first: number): void {
    for (let i = first; i < keys.length; i++) {
      const key = keys[i] as string;
      const value = (object as Record<string, unknown>)[key];
      // An earlier getter may have deleted it.
      if (value === undefined && !Object.hasOwn(object, key)) continue;
      this.writer.string(key);
      try {
        this.value(value);
      } catch (error) {
        throw via(error, /^[a-z_$][\w$]*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`);
      }
    }
    this.writer.byte(Tag.End);
  }

  /** The elements of an array with holes go as properties, so its length costs nothing. */
  private array(array: readonly unknown[]): void {
    const { length } = array;
    const keys = isLongAndDense(array) ? null : Object.keys(array);
    const elements = !keys || keys[length - 1] === `${length - 1}` ? length : 0;
    this.writer.byte(Tag.Array);
    this.writer.count(length);
    this.writer.count(elements);
    let i = 0;
    try {
      for (; i < elements; i++) this.value(array[i]);
    } catch (error) {
      throw via(error, `[${i}]`);
    }
    this.properties(array, keys ?? [], elements);
  }

  /** Writes an instance of a built-in class; false if `value` is only its properties. */
  private builtin(value: object): boolean {
    const { writer } = this;
    if (ArrayBuffer.isView(value)) this.view(value);
    else if (types.isAnyArrayBuffer(value)) this.buffer(value);
    else if (types.isMap(value)) this.entries(Tag.Map, [...Map.prototype.entries.call(value)]);
    else if (types.isSet(value)) this.entries(Tag.Set, [...Set.prototype.values.call(value)]);
    else if (types.isDate(value)) {
      writer.byte(Tag.Date);
      writer.number(Date.prototype.getTime.call(value));
    } else if (types.isRegExp(value)) {
      writer.byte(Tag.RegExp);
      writer.string(value.source);
      writer.string(value.flags);
    } else if (types.isBoxedPrimitive(value)) {
      writer.byte(Tag.Boxed);
      this.value(value.valueOf());
    } else if (value instanceof Error && builtinName(value) === 'DOMException') {
      writer.byte(Tag.DomException);
      for (const part of [value.message, value.name, value.stack]) this.value(part);
    } else if (types.isNativeError(value)) this.error(value);
    else if (isOrdinary(value)) return false;
    else throw new Refusal(`is an instance of ${builtinName(value)}`);
    return true;
  }

  private entries(tag: Tag.Map | Tag.Set, entries: readonly unknown[]): void {
    this.writer.byte(tag);
    this.writer.count(entries.length);
    this.depth++;
    let i = 0;
    try {
      for (; i < entries.length; i++) {
        if (tag === Tag.Set) this.value(entries[i]);
        else for (const part of entries[i] as unknown[]) this.value(part);
      }
    } catch (error) {
      throw via(error, `<entry ${i}>`);
    }
    this.depth--;
  }

  /** Only the class, message, stack and cause survive `structuredClone`. */
  private error(error: Error): void {
    const kind = ERROR_CLASSES.findIndex(({ name }) => name === error.name);
    const message = Object.getOwnPropertyDescriptor(error, 'message');
    const cause = Object.getOwnPropertyDescriptor(error, 'cause');
    const parts: Record<string, unknown> = {};
    parts.stack = typeof error.stack === 'string' ? error.stack : undefined;
    if (message && 'value' in message) parts.message = String(message.value);
    if (cause && 'value' in cause) parts.cause = cause.value;
    this.writer.byte(Tag.Error);
    this.writer.byte(Math.max(kind, 0));
    this.depth++;
    this.properties(parts, Object.keys(parts), 0);
    this.depth--;
  }

  private buffer(buffer: ArrayBufferLike): void {
    if (isDetached(buffer)) throw new Refusal('has been detached');
    const length = buffer.byteLength;
    this.writer.byte(types.isSharedArrayBuffer(buffer) ? Tag.SharedArrayBuffer : Tag.ArrayBuffer);
    this.writer.count(length);
    this.value(growthLimit(buffer));
    if (length < ATTACHMENT_BYTES) this.writer.raw(new Uint8Array(buffer));
    else (this.attachments ??= []).push({ buffer, length });
  }

  private view(view: ArrayBufferView): void {
    if (isOutOfBounds(view)) throw new Refusal('has lost its memory to a transfer or a resize');
    this.writer.byte(Tag.View);
    this.writer.byte(VIEW_CLASSES.indexOf(builtinName(view)));
    this.value(view.buffer);
    this.writer.count(view.byteOffset);
    const length = (view as Partial<Uint8Array>).length ?? view.byteLength;
    this.value(followsBuffer(view) ? undefined : length);
  }
}

/** A value that has no form outside this process. */
export class CloneError extends TypeError {}

/** Empty while in use, as a getter may itself send an object; dropped after a failure. */
let idleEncoder: Encoder | null = null;

/** Encodes `value`, or throws a `CloneError` that calls it `name` and says which part is at fault. */
export function encode(value: unknown, name: string): Encoded {
  const encoder = idleEncoder ?? new Encoder();
  idleEncoder = null;
  try {
    const encoded = encoder.encode(value);
    idleEncoder = encoder;
    return encoded;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const path = error.steps.slice(-LONGEST_PATH).reverse().join('');
    const more = error.steps.length > LONGEST_PATH ? '...' : '';
    throw new CloneError(`${name}${path}${more} ${error.message}, and cannot be cloned.`);
  }
}

/** Writes the whole message into `target` from byte `offset`. */
export function copyEncoded(encoded: Encoded, target: ArrayBuffer, offset: number): void {
  new Uint8Array(target, offset, encoded.head.length).set(encoded.head);
  let position = offset + encoded.head.length;
  for (const { buffer, length } of encoded.attachments ?? []) {
    copyBytes(buffer, 0, target, position, length);
    position += length;
  }
}

/** The whole message in a buffer of its own. */
export function toArrayBuffer(encoded: Encoded): ArrayBuffer {
  const message = new ArrayBuffer(encoded.byteLength);
  copyEncoded(encoded, message, 0);
  return message;
}
