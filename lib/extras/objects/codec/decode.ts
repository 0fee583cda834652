/** Turns a message back into a value. It builds data only, whatever the bytes are. */
import { types } from 'node:util';
import { ERROR_CLASSES, MAX_DEPTH, Tag, VIEW_CLASSES } from './format.js';
import { MalformedError, Reader } from './reader.js';

type ViewClass = new (buffer: ArrayBufferLike, offset: number, length?: number) => object;

const ERROR_PARTS = ['stack', 'message', 'cause'];

function define(object: object, key: string, value: unknown, enumerable: boolean): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
}

/** Decodes the messages that are placed, one after another, at one place in a buffer. */
export class Decoder {
  private readonly reader: Reader;
  private seen: unknown[] = [];
  private depth = 0;

  constructor(buffer: ArrayBuffer, offset = 0) {
    this.reader = new Reader(buffer, offset);
  }

  /** The value in the first `byteLength` bytes. Throws if they are not what `encode` wrote. */
  decode(byteLength: number): unknown {
    try {
      this.reader.begin(byteLength);
      const value = this.value();
      this.reader.finish();
      return value;
    } finally {
      this.seen = [];
      this.depth = 0;
    }
  }

  private value(): unknown {
    const { reader } = this;
    const tag: Tag = reader.byte();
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
      case Tag.Reference:
        return this.reference();
      default: {
        if (++this.depth > MAX_DEPTH) throw new MalformedError('they nest too deeply');
        let object: object;
        if (tag === Tag.Object) object = this.properties(this.remember({}));
        else object = tag === Tag.Array ? this.array() : this.builtin(tag);
        this.depth--;
        return object;
      }
    }
  }

  private remember<T>(object: T): T {
    this.seen.push(object);
    return object;
  }

  private reference(): unknown {
    const object = this.seen[this.reader.count()];
    if (object === undefined) throw new MalformedError('they refer to an unknown object');
    return object;
  }

  private string(): string {
    const tag: Tag = this.reader.byte();
    if (tag === Tag.Latin1) return this.reader.latin1();
    if (tag === Tag.Utf16) return this.reader.utf16();
    throw new MalformedError('a string is missing');
  }

  private optionalNumber(): number | undefined {
    const value = this.value();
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

  private properties(object: object): object {
    for (let key = this.key(); key !== null; key = this.key()) {
      const value = this.value();
      // Assigning to this one name would set the prototype.
      if (key === '__proto__') define(object, key, value, true);
      else (object as Record<string, unknown>)[key] = value;
    }
    return object;
  }

  private array(): object {
    const array = this.remember<unknown[]>([]);
    const length = this.reader.count();
    const elements = this.reader.count();
    for (let i = 0; i < elements; i++) array.push(this.value());
    if (elements !== length) {
      // Setting `length` would make V8 allocate that many elements; a far index does not.
      array[length - 1] = undefined;
      Reflect.deleteProperty(array, length - 1);
    }
    return this.properties(array);
  }

  private builtin(tag: Tag): object {
    if (tag === Tag.Map) return this.map();
    if (tag === Tag.Set) return this.set();
    if (tag === Tag.Error) return this.error();
    // These are made from their parts, yet are numbered before them.
    const id = this.seen.push(undefined) - 1;
    return (this.seen[id] = this.fromParts(tag));
  }

  private fromParts(tag: Tag): object {
    switch (tag) {
      case Tag.View:
        return this.view();
      case Tag.ArrayBuffer:
        return this.buffer(ArrayBuffer);
      case Tag.SharedArrayBuffer:
        return this.buffer(SharedArrayBuffer);
      case Tag.Date:
        return new Date(this.optionalNumber() ?? NaN);
      case Tag.RegExp:
        return new RegExp(this.string(), this.string());
      case Tag.Boxed:
        return Object(this.value()) as object;
      case Tag.DomException: {
        const exception = new DOMException(this.string(), this.string());
        define(exception, 'stack', this.value(), false);
        return exception;
      }
      default:
        throw new MalformedError('they hold an unknown kind of value');
    }
  }

  private map(): object {
    const map = this.remember(new Map<unknown, unknown>());
    for (let left = this.reader.count(); left > 0; left--) map.set(this.value(), this.value());
    return map;
  }

  private set(): object {
    const set = this.remember(new Set<unknown>());
    for (let left = this.reader.count(); left > 0; left--) set.add(this.value());
    return set;
  }

  private error(): object {
    const ErrorClass = ERROR_CLASSES[this.reader.byte()] ?? Error;
    const error = this.remember(new ErrorClass());
    for (let key = this.key(); key !== null; key = this.key()) {
      if (!ERROR_PARTS.includes(key)) throw new MalformedError('an error has an unknown part');
      define(error, key, this.value(), false);
    }
    return error;
  }

  private buffer(BufferClass: ArrayBufferConstructor | SharedArrayBufferConstructor): object {
    const length = this.reader.count();
    const maxByteLength = this.optionalNumber();
    const options = maxByteLength === undefined ? undefined : { maxByteLength };
    return this.reader.contents(length, () => new BufferClass(length, options));
  }

  private view(): object {
    const name = VIEW_CLASSES[this.reader.byte()];
    const buffer = this.value();
    if (!name || !types.isAnyArrayBuffer(buffer)) throw new MalformedError('a view has no buffer');
    const View = (globalThis as unknown as Record<string, ViewClass | undefined>)[name];
    if (!View) throw new MalformedError(`they hold a ${name}, which this version of Node lacks`);
    return new View(buffer, this.reader.count(), this.optionalNumber());
  }
}
