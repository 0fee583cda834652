/** Turns a value into a message, by the rules of `structuredClone`. */
import { types } from 'node:util';
import { RecordArray } from '../../../core/types/record-array.js';
import { describeType } from '../../../mpi/datatypes/recipes.js';
import { classesByPrototype, type Registered } from './classes.js';
import { ATTACHMENT_BYTES, ERROR_CLASSES, MAX_DEPTH, Tag, VIEW_CLASSES } from './format.js';
import { isHandle } from './handles.js';
import {
  bufferFacts,
  builtinName,
  exceptionFacts,
  flagsOf,
  followsBuffer,
  isDetached,
  isLongAndDense,
  isOrdinary,
  namedKeys,
  sourceOf,
  unbox,
  viewFacts,
  type ViewFacts,
} from './inspection.js';
import type { Attachment, Encoded } from './message.js';
import { Writer } from './writer.js';

/** Up to this many objects, searching a list is quicker than making a `Map`. */
const FEW_OBJECTS = 16;
const LONGEST_PATH = 12;
const NONE: readonly never[] = [];
const { isProxy } = types;

/** Thrown where the fault is found. The open levels give the path to it. */
class Refusal extends Error {}

/** An object whose contents are being written: first its items, and then its properties. */
class Level {
  object: object = NONE;
  tag = Tag.Object;
  items: readonly unknown[] = NONE;
  count = 0;
  nextItem = 0;
  /** `null` if it has no list of properties, not even an empty one. */
  keys: readonly string[] | null = null;
  nextKey = 0;
  key: string | null = null;

  /** The step from the object to what is being written. */
  step(): string {
    const { key, tag } = this;
    const index = this.nextItem - 1;
    if (key !== null) return /^[a-z_$][\w$]*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
    if (tag === Tag.Array) return `[${index}]`;
    if (tag === Tag.Encoded) return '<encoded>';
    return tag === Tag.Instance ? '' : `<entry ${tag === Tag.Map ? index >> 1 : index}>`;
  }
}

/** It keeps a stack of its own, so a deep value needs none of the engine's. */
class Encoder {
  private readonly writer = new Writer();
  private readonly levels: Level[] = [];
  private depth = 0;
  /** Levels that hold only an instance's other properties, and so are no part of its depth. */
  private extraLevels = 0;
  private seen: object[] = [];
  private ids: Map<object, number> | null = null;
  private attachments: Attachment[] | null = null;
  /** The instances that the receiver cannot make until the open levels are complete. */
  private unmade: Map<number, string> | null = null;
  private trimViews = false;

  encode(value: unknown, trimViews: boolean): Encoded {
    this.trimViews = trimViews;
    this.writer.begin();
    this.value(value);
    while (this.depth > 0) this.resume(this.levels[this.depth - 1]);
    const head = this.writer.finish();
    const { attachments } = this;
    let byteLength = head.length;
    if (attachments) for (const { length } of attachments) byteLength += length;
    this.seen = [];
    this.ids = this.attachments = this.unmade = null;
    return { head, attachments, byteLength };
  }

  path(): string {
    const steps = this.levels.slice(0, Math.min(this.depth, LONGEST_PATH)).map((at) => at.step());
    return steps.join('') + (this.depth > LONGEST_PATH ? '...' : '');
  }

  private open(tag: Tag, object: object, keys: readonly string[] | null, firstKey = 0): Level {
    if (tag === Tag.Instance) this.extraLevels++;
    else if (this.depth - this.extraLevels >= MAX_DEPTH) {
      throw new Refusal(`is more than ${MAX_DEPTH} levels deep`);
    }
    const level = (this.levels[this.depth++] ??= new Level());
    level.tag = tag;
    level.object = object;
    level.count = level.nextItem = 0;
    level.keys = keys;
    level.nextKey = firstKey;
    level.key = null;
    return level;
  }

  private openItems(tag: Tag, object: object, items: readonly unknown[]): void {
    const level = this.open(tag, object, null);
    level.items = items;
    level.count = items.length;
  }

  /** Goes on with the innermost level, until it is complete or another has been opened. */
  private resume(level: Level): void {
    const { depth, writer } = this;
    const { object, items, count, keys } = level;
    while (level.nextItem < count) {
      this.value(items[level.nextItem++]);
      if (this.depth > depth) return;
    }
    if (keys) {
      while (level.nextKey < keys.length) {
        const key = (level.key = keys[level.nextKey++]);
        const value = (object as Record<string, unknown>)[key];
        // An earlier getter may have deleted it.
        if (value === undefined && !Object.hasOwn(object, key)) continue;
        writer.string(key);
        this.value(value);
        if (this.depth > depth) return;
      }
      writer.byte(Tag.End);
    }
    if (level.tag === Tag.Encoded) this.unmade?.delete(this.idOf(object));
    else if (level.tag === Tag.Instance) this.extraLevels--;
    level.object = level.items = level.keys = NONE;
    this.depth--;
  }

  /** Writes `value`, or else its beginning, and opens a level for the rest. */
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
      const prototype: unknown = Object.getPrototypeOf(value);
      if (prototype === Array.prototype && Array.isArray(value)) this.array(value);
      else if (prototype === Object.prototype && !Array.isArray(value)) this.plain(value);
      else this.instance(value, classesByPrototype.get(prototype));
    }
  }

  private idOf(value: object): number {
    return this.ids ? (this.ids.get(value) ?? -1) : this.seen.indexOf(value);
  }

  private remember(value: object): void {
    if (this.ids) this.ids.set(value, this.ids.size);
    else if (this.seen.push(value) > FEW_OBJECTS) {
      this.ids = new Map(this.seen.map((object, index) => [object, index]));
    }
  }

  /** Writes a reference if `value` has been met before, and otherwise remembers it. */
  private reference(value: object): boolean {
    const id = this.idOf(value);
    if (id < 0) {
      this.remember(value);
      return false;
    }
    const name = this.unmade?.get(id);
    if (name !== undefined) throw new Refusal(`leads back to the ${name} whose encode gave it`);
    this.writer.byte(Tag.Reference);
    this.writer.count(id);
    return true;
  }

  private plain(object: object): void {
    this.writer.byte(Tag.Object);
    this.open(Tag.Object, object, Object.keys(object));
  }

  /** The elements of an array with holes go as properties, so its length costs nothing. */
  private array(array: readonly unknown[]): void {
    const { length } = array;
    const keys = isLongAndDense(array) ? NONE : Object.keys(array);
    const elements = keys === NONE || keys[length - 1] === `${length - 1}` ? length : 0;
    this.writer.byte(Tag.Array);
    this.writer.count(length);
    this.writer.count(elements);
    const level = this.open(Tag.Array, array, keys, elements);
    level.items = array;
    level.count = elements;
  }

  private instance(value: object, registered: Registered | undefined): void {
    if (registered) {
      const { name, encode } = registered;
      this.writer.byte(encode ? Tag.Encoded : Tag.Instance);
      this.writer.string(name);
      if (encode) {
        (this.unmade ??= new Map()).set(this.idOf(value), name);
        return this.openItems(Tag.Encoded, value, [encode(value)]);
      }
    }
    // This level is beneath the object's own, so its properties come after the object.
    const others = registered && this.open(Tag.Instance, value, NONE);
    if (Array.isArray(value)) this.array(value);
    else if (!this.builtin(value)) this.plain(value);
    else if (others) others.keys = namedKeys(value);
  }

  /** Writes an instance of a built-in class; false if `value` is only its properties. */
  private builtin(value: object): boolean {
    const { writer } = this;
    if (ArrayBuffer.isView(value)) this.view(value);
    else if (types.isAnyArrayBuffer(value)) this.buffer(value);
    else if (types.isMap(value)) {
      const items: unknown[] = [];
      Map.prototype.forEach.call(value, (entry, key) => items.push(key, entry));
      this.collection(Tag.Map, value, items, items.length / 2);
    } else if (types.isSet(value)) {
      const items = [...Set.prototype.values.call(value)];
      this.collection(Tag.Set, value, items, items.length);
    } else if (types.isDate(value)) {
      writer.byte(Tag.Date);
      writer.number(Date.prototype.getTime.call(value));
    } else if (types.isRegExp(value)) {
      writer.byte(Tag.RegExp);
      writer.string(sourceOf(value));
      writer.string(flagsOf(value));
    } else if (types.isBoxedPrimitive(value)) {
      writer.byte(Tag.Boxed);
      this.value(unbox(value));
    } else if (value instanceof RecordArray) this.records(value);
    else if (this.exception(value)) return true;
    else if (types.isNativeError(value)) this.error(value);
    else if (isHandle(value))
      throw new Refusal('is a handle, which means nothing in another process');
    else if (isOrdinary(value)) return false;
    else throw new Refusal(`is an instance of ${builtinName(value)}`);
    return true;
  }

  private collection(tag: Tag, object: object, items: readonly unknown[], size: number): void {
    this.writer.byte(tag);
    this.writer.count(size);
    this.openItems(tag, object, items);
  }

  private exception(value: object): boolean {
    const parts = exceptionFacts(value);
    if (!parts) return false;
    const stack = stackOf(value);
    this.writer.byte(Tag.DomException);
    for (const part of [...parts, stack]) this.value(part);
    return true;
  }

  /** Only the class, message, stack and cause survive `structuredClone`. */
  private error(error: Error): void {
    const { name } = error;
    const kind = ERROR_CLASSES.findIndex((Class) => Class.name === name);
    const message = Object.getOwnPropertyDescriptor(error, 'message');
    const cause = Object.getOwnPropertyDescriptor(error, 'cause');
    const parts: Record<string, unknown> = { stack: stackOf(error) };
    if (message && 'value' in message) parts.message = String(message.value);
    if (cause && 'value' in cause) parts.cause = cause.value;
    this.writer.byte(Tag.Error);
    this.writer.byte(Math.max(kind, 0));
    this.open(Tag.Error, parts, Object.keys(parts));
  }

  private buffer(buffer: ArrayBufferLike): void {
    const { shared, length, limit } = bufferFacts(buffer);
    if (length === 0 && isDetached(buffer)) throw new Refusal('has been detached');
    this.memory({ buffer, offset: 0, length }, shared, limit);
  }

  private memory(part: Attachment, shared: boolean, limit?: number): void {
    const { buffer, offset, length } = part;
    this.writer.byte(shared ? Tag.SharedArrayBuffer : Tag.ArrayBuffer);
    this.writer.count(length);
    this.value(limit);
    if (length < ATTACHMENT_BYTES) this.writer.raw(new Uint8Array(buffer, offset, length));
    else (this.attachments ??= []).push(part);
  }

  /** Writes a view's bytes as a buffer of their own, to which nothing else can refer. */
  private ownBytes({ buffer, offset, bytes }: ViewFacts): void {
    this.remember({});
    this.memory({ buffer, offset, length: bytes }, types.isSharedArrayBuffer(buffer));
  }

  private view(view: ArrayBufferView): void {
    const facts = factsOf(view);
    const trimmed = this.trimViews && facts.bytes < bufferFacts(facts.buffer).length;
    this.writer.byte(Tag.View);
    this.writer.byte(VIEW_CLASSES.indexOf(facts.name));
    if (trimmed) this.ownBytes(facts);
    else if (!this.reference(facts.buffer)) this.buffer(facts.buffer);
    this.writer.count(trimmed ? 0 : facts.offset);
    this.value(!trimmed && followsBuffer(view, facts) ? undefined : facts.length);
  }

  private records({ type, data }: RecordArray): void {
    this.writer.byte(Tag.Records);
    this.writer.string(describeType(type));
    this.ownBytes(factsOf(data));
  }
}

function factsOf(view: ArrayBufferView): ViewFacts {
  const facts = viewFacts(view);
  if (!facts) throw new Refusal('has lost its memory to a transfer or a resize');
  return facts;
}

function stackOf({ stack }: { stack?: unknown }): string | undefined {
  return typeof stack === 'string' ? stack : undefined;
}

/** A value that has no form outside this process. */
export class CloneError extends TypeError {}

/** Empty while in use, as a getter may itself send an object; dropped after a failure. */
let idleEncoder: Encoder | null = null;

/** Encodes `value`, or throws a `CloneError` that calls it `name` and says which part is at fault. */
export function encode(value: unknown, name: string, trimViews = false): Encoded {
  const encoder = idleEncoder ?? new Encoder();
  idleEncoder = null;
  try {
    const encoded = encoder.encode(value, trimViews);
    idleEncoder = encoder;
    return encoded;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new CloneError(`${name}${encoder.path()} ${error.message}, and cannot be cloned.`);
  }
}
