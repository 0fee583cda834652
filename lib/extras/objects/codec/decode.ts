/**
 * Turns a message back into a value. Whatever the bytes are, it builds only data and instances of
 * the classes that this rank has registered.
 */
import { inspect, types } from 'node:util';
import { beforeUserCode } from '../../../core/buffers/pin.js';
import { RecordArray } from '../../../core/types/record-array.js';
import { typeDescribed } from '../../../mpi/datatypes/recipes.js';
import { ClassError, classesByName, type Registered } from './classes.js';
import { define, ERROR_CLASSES, MalformedError, MAX_DEPTH, Tag, VIEW_CLASSES } from './format.js';
import { Reader } from './reader.js';

type ViewClass = new (buffer: ArrayBufferLike, offset: number, length?: number) => object;

const MAX_ARRAY_LENGTH = 2 ** 32 - 1;
/** In place of a value: a level has been opened for its contents. */
const OPENED = Symbol('opened');
/** In place of an object that is numbered before it can be made. */
const UNMADE = Symbol('unmade');

/** An object whose contents are being read: first `left` items, and then any properties. */
class Level {
  tag = Tag.Object;
  object: unknown = null;
  left = 0;
  /** The name of the property being read, or the key of a map's entry. */
  key: unknown = null;
  /** For an instance: its class, and its number among the objects. */
  registered: Registered | undefined = undefined;
  id = 0;
}

/**
 * Decodes the messages that are placed, one after another, at one place in a buffer. It keeps a
 * stack of its own, so a deep value needs none of the engine's.
 */
export class Decoder {
  private readonly reader: Reader;
  private levels: Level[] = [];
  private depth = 0;
  /** Levels that hold only an instance's other properties, and so are no part of its depth. */
  private extraLevels = 0;
  private seen: unknown[] = [];

  constructor(buffer: ArrayBuffer, offset = 0) {
    this.reader = new Reader(buffer, offset);
  }

  /** The value in the first `byteLength` bytes. Throws if they are not what `encode` wrote. */
  decode(byteLength: number): unknown {
    try {
      this.reader.begin(byteLength);
      let value = this.value();
      while (this.depth > 0) value = this.resume(this.levels[this.depth - 1], value);
      this.reader.finish();
      return value;
    } catch (error) {
      this.levels = [];
      this.depth = this.extraLevels = 0;
      if (error instanceof MalformedError || error instanceof ClassError) throw error;
      // The engine has refused a length, a pattern or a number.
      throw new MalformedError(`they hold what cannot be made (${String(error)})`);
    } finally {
      this.seen = [];
    }
  }

  private open(tag: Tag, object: unknown, left: number): Level {
    if (tag === Tag.Instance) this.extraLevels++;
    else if (this.depth - this.extraLevels >= MAX_DEPTH) {
      throw new MalformedError('they nest too deeply');
    }
    const level = (this.levels[this.depth++] ??= new Level());
    level.tag = tag;
    level.object = object;
    level.left = left;
    return level;
  }

  /** Opens a level for the contents of a new object. */
  private fill(tag: Tag, object: object, items = 0): typeof OPENED {
    this.seen.push(object);
    this.open(tag, object, items);
    return OPENED;
  }

  /**
   * Gives the innermost level the value that it was waiting for, if any, and reads on. Returns its
   * object once that is complete, or `OPENED` when another level has been.
   */
  private resume(level: Level, awaited: unknown): unknown {
    if (awaited !== OPENED) {
      if (level.left > 0) this.addItem(level, awaited);
      else this.addProperty(level, level.key as string, awaited);
    }
    const { tag } = level;
    while (level.left > 0) {
      const item = tag === Tag.Instance ? this.object(this.reader.byte()) : this.value();
      if (item === OPENED) return item;
      this.addItem(level, item);
    }
    if (tag !== Tag.Map && tag !== Tag.Set && tag !== Tag.Encoded) {
      for (let key = this.key(); key !== null; key = this.key()) {
        const value = this.value();
        if (value === OPENED) {
          level.key = key;
          return value;
        }
        this.addProperty(level, key, value);
      }
    }
    const { object } = level;
    if (tag === Tag.Instance) {
      // Last, so that none of the class's setters and methods has had a part in filling it.
      if (level.registered) Object.setPrototypeOf(object, level.registered.prototype);
      this.extraLevels--;
    }
    level.object = level.key = null;
    this.depth--;
    return object;
  }

  private addItem(level: Level, item: unknown): void {
    const { tag, object } = level;
    const left = --level.left;
    if (tag === Tag.Array) (object as unknown[]).push(item);
    else if (tag === Tag.Set) (object as Set<unknown>).add(item);
    else if (tag === Tag.Instance) level.object = item;
    else if (tag === Tag.Encoded) {
      level.object = this.seen[level.id] = revive(level.registered as Registered, item);
    } else if (left % 2 === 1) level.key = item;
    else (object as Map<unknown, unknown>).set(level.key, item);
  }

  private addProperty({ tag, object }: Level, key: string, value: unknown): void {
    if (tag !== Tag.Object) {
      if (tag === Tag.Error) return addErrorPart(object as Error, key, value);
      if (Array.isArray(object)) checkArrayKey(object, key);
    }
    // Assigning to this one name would set the prototype.
    if (tag === Tag.Instance || key === '__proto__') define(object as object, key, value);
    else (object as Record<string, unknown>)[key] = value;
  }

  /** Reads a value, or else its beginning, and opens a level for the rest. */
  private value(): unknown {
    const tag: Tag = this.reader.byte();
    if (tag < Tag.Reference) return this.primitive(tag);
    if (tag === Tag.Reference) return this.reference();
    return tag === Tag.Instance || tag === Tag.Encoded ? this.instance(tag) : this.object(tag);
  }

  private primitive(tag: Tag = this.reader.byte()): unknown {
    const { reader } = this;
    switch (tag) {
      case Tag.Int32:
        return reader.int32();
      case Tag.Double:
        return reader.double();
      case Tag.Latin1:
        return reader.latin1();
      case Tag.Utf16:
        return reader.utf16();
      case Tag.Undefined:
        return undefined;
      case Tag.Null:
        return null;
      case Tag.False:
        return false;
      case Tag.True:
        return true;
      case Tag.BigInt:
        return this.bigint();
      default:
        throw new MalformedError('a value is missing');
    }
  }

  private reference(): unknown {
    const id = this.reader.count();
    if (id < this.seen.length && this.seen[id] !== UNMADE) return this.seen[id];
    throw new MalformedError('they refer to an unknown object');
  }

  private string(): string {
    const tag: Tag = this.reader.byte();
    if (tag === Tag.Latin1) return this.reader.latin1();
    if (tag === Tag.Utf16) return this.reader.utf16();
    throw new MalformedError('a string is missing');
  }

  private optionalNumber(): number | undefined {
    const value = this.primitive();
    if (value === undefined || typeof value === 'number') return value;
    throw new MalformedError('a number is missing');
  }

  private bigint(): bigint {
    const digits = this.string();
    return digits.startsWith('-') ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
  }

  /** The next property's name, or `null` after the last. */
  private key(): string | null {
    const tag: Tag = this.reader.byte();
    if (tag === Tag.Latin1) return this.reader.key();
    if (tag === Tag.End) return null;
    if (tag === Tag.Utf16) return this.reader.utf16();
    throw new MalformedError('a property has no name');
  }

  private instance(tag: Tag): typeof OPENED {
    const name = this.key();
    if (name === null) throw new MalformedError('a class has no name');
    const level = this.open(tag, null, 1);
    level.registered = classNamed(name, tag === Tag.Encoded);
    if (tag === Tag.Encoded) level.id = this.seen.push(UNMADE) - 1;
    return OPENED;
  }

  /** A new object of a built-in class. */
  private object(tag: Tag): unknown {
    const { reader } = this;
    if (tag === Tag.Object) return this.fill(tag, {});
    if (tag === Tag.Array) return this.array();
    if (tag === Tag.Map) return this.fill(tag, new Map(), 2 * reader.count());
    if (tag === Tag.Set) return this.fill(tag, new Set(), reader.count());
    if (tag === Tag.Error) return this.fill(tag, new (ERROR_CLASSES[reader.byte()] ?? Error)());
    // These are made from their parts, yet are numbered before them.
    const id = this.seen.push(UNMADE) - 1;
    return (this.seen[id] = this.fromParts(tag));
  }

  private array(): typeof OPENED {
    const array: unknown[] = [];
    const length = this.reader.count();
    const elements = this.reader.count();
    if (length > MAX_ARRAY_LENGTH || (elements > 0 && elements !== length)) {
      throw new MalformedError('an array has a wrong length');
    }
    if (elements !== length) {
      // Setting `length` would make V8 allocate that many elements; a far index does not.
      array[length - 1] = undefined;
      Reflect.deleteProperty(array, length - 1);
    }
    return this.fill(Tag.Array, array, elements);
  }

  private fromParts(tag: Tag): object {
    switch (tag) {
      case Tag.View:
        return this.view();
      case Tag.ArrayBuffer:
      case Tag.SharedArrayBuffer:
        return this.reader.contents(
          this.reader.count(),
          this.optionalNumber(),
          tag === Tag.SharedArrayBuffer,
        );
      case Tag.Date:
        return new Date(this.optionalNumber() ?? NaN);
      case Tag.RegExp:
        return new RegExp(this.string(), this.string());
      case Tag.Boxed:
        return Object(this.primitive()) as object;
      case Tag.DomException: {
        const exception = new DOMException(this.string(), this.string());
        addErrorPart(exception, 'stack', this.primitive());
        return exception;
      }
      case Tag.Records:
        return this.records();
      default:
        throw new MalformedError('they hold an unknown kind of value');
    }
  }

  private buffer(): ArrayBufferLike {
    const tag: Tag = this.reader.byte();
    let buffer: unknown;
    if (tag === Tag.Reference) buffer = this.reference();
    else if (tag === Tag.ArrayBuffer || tag === Tag.SharedArrayBuffer) buffer = this.object(tag);
    if (!types.isAnyArrayBuffer(buffer)) throw new MalformedError('a view has no buffer');
    return buffer;
  }

  private view(): object {
    const name = VIEW_CLASSES[this.reader.byte()];
    if (!name) throw new MalformedError('they hold an unknown kind of view');
    const View = (globalThis as unknown as Record<string, ViewClass | undefined>)[name];
    if (!View) throw new MalformedError(`they hold a ${name}, which this version of Node lacks`);
    return new View(this.buffer(), this.reader.count(), this.optionalNumber());
  }

  private records(): object {
    const type = typeDescribed(this.string());
    if (type === null) throw new MalformedError('they describe no datatype');
    const data = new Uint8Array(this.buffer());
    if (!type.codec || data.length % type.layout.extent !== 0) {
      throw new MalformedError('they hold records that do not fit their type');
    }
    return new RecordArray(type, type.codec, data);
  }
}

/** No encoder writes a key that changes an array's length, which could fill the heap. */
function checkArrayKey(array: unknown[], key: string): void {
  const index = Number(key);
  const grows = index >= array.length && index < MAX_ARRAY_LENGTH && key === `${index >>> 0}`;
  if (grows || key === 'length') throw new MalformedError('an array has a wrong length');
}

function addErrorPart(error: Error, key: string, value: unknown): void {
  const fits =
    typeof value === 'string'
      ? key === 'stack' || key === 'message'
      : key === 'stack' && value === undefined;
  if (!fits && key !== 'cause') throw new MalformedError('an error has an unknown part');
  define(error, key, value, false);
}

/** `undefined` if the instance is to arrive as it would without a registration. */
function classNamed(name: string, encoded: boolean): Registered | undefined {
  const registered = classesByName.get(name);
  if (encoded === Boolean(registered?.decode)) return registered;
  throw new ClassError(
    registered
      ? `the class '${name}' is registered ${encoded ? 'without' : 'with'} encode and decode here, unlike at the sender. Register it alike on every rank.`
      : `the class '${name}' is not registered here. Call registerClass on every rank.`,
  );
}

function revive({ name, decode }: Registered, data: unknown): unknown {
  beforeUserCode();
  try {
    return decode?.(data);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : inspect(cause);
    throw new ClassError(`the decode of the class '${name}' threw: ${reason}`, { cause });
  }
}
