import { createSecretKey } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { Decoder } from '../../../lib/extras/objects/codec/decode.js';
import { encode } from '../../../lib/extras/objects/codec/encode.js';
import { MAX_DEPTH } from '../../../lib/extras/objects/codec/format.js';
import { toArrayBuffer } from '../../../lib/extras/objects/codec/message.js';
import { assertSameGraph } from './same-graph.js';
import { sampleValues } from './values.js';

const bytesOf = (value: unknown) => toArrayBuffer(encode(value, 'value'));
const decode = (bytes: ArrayBuffer) => new Decoder(bytes).decode(bytes.byteLength);
const copy = (value: unknown) => decode(bytesOf(value));
const expectClone = (value: unknown) => assertSameGraph(copy(value), structuredClone(value));

function nest(levels: number, wrap: (inner: unknown) => unknown): unknown {
  let value = null;
  for (let i = 0; i < levels; i++) value = wrap(value);
  return value;
}

describe('the object codec', () => {
  test('gives what structuredClone gives, for random graphs', () => {
    for (const value of sampleValues(1, 1000)) expectClone(value);
  });

  test.each(
    Object.entries({
      'a Buffer, with the pool that it is cut from': Buffer.from('abc').subarray(1),
      "a match's named properties": /(?<first>b)/.exec('abc'),
      'a long array with a named property': Object.assign(new Array(500).fill(1), { unit: 'm' }),
      'a long array with a hole': Object.assign(new Array(500).fill(1), { length: 501 }),
      'the longest sparse array': Object.assign([1], { 4294967294: 2 }),
      'a huge array of holes': new Array(2 ** 32 - 1),
      'a subclass of Array': new (class Row extends Array {})(70).fill(0),
      'long strings': ['é'.repeat(200_000), `${'x'.repeat(200_000)}\ud800`],
      'a class that names itself': new (class {
        x = 1;
        get [Symbol.toStringTag]() {
          return 'Named';
        }
      })(),
      'an AggregateError': new AggregateError([1], 'all failed'),
      'an error without a stack': Object.assign(new Error('x'), { stack: 1, code: 'E' }),
      'symbol keys and hidden properties': Object.defineProperty({ [Symbol()]: 1 }, 'a', {}),
      'values from another realm': runInNewContext('[{}, new Map([[1, 2]]), new Date(0), /a/]'),
      'memory of WebAssembly': new Float64Array(new WebAssembly.Memory({ initial: 1 }).buffer),
    }),
  )('gives what structuredClone gives for %s', (_, value) => expectClone(value));

  test('runs each getter once, and skips what a getter deleted', () => {
    let reads = 0;
    const value = {
      get a() {
        delete this.b;
        return [++reads, copy({ inner: true })];
      },
      b: 1,
      c: new Error('late'),
    };
    expect(copy(value)).toEqual({ a: [1, { inner: true }], c: value.c });
    expect(reads).toBe(1);
  });

  test('keeps an error that is its own cause', () => {
    const error = new TypeError('again');
    error.cause = error;
    const result = copy(error);
    expect(result.cause).toBe(result);
  });

  test('keeps __proto__ as data', () => {
    const value = copy(JSON.parse('{"__proto__": {"admin": true}}'));
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect(Object.entries(value)).toEqual([['__proto__', { admin: true }]]);
  });

  test('keeps a buffer resizable, and knows which views follow its length', () => {
    const buffer = new ArrayBuffer(16, { maxByteLength: 64 });
    const views = [new Int32Array(buffer, 4), new Int32Array(buffer, 4, 3), new DataView(buffer)];
    views.push(new Int32Array(buffer, 16), new Int32Array(buffer, 16, 0));
    const copies = copy(views);
    copies[0].buffer.resize(32);
    expect(copies.map((view) => view.byteLength)).toEqual([28, 12, 32, 16, 0]);
  });

  test('copies shared memory into new shared memory', () => {
    const shared = new Int32Array(new SharedArrayBuffer(8)).fill(7);
    const result = copy(shared);
    shared.fill(0);
    expect(result.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect([...result]).toEqual([7, 7]);
  });

  test('keeps the name of a DOMException', () => {
    const reason = AbortSignal.abort().reason;
    const result = copy(reason);
    expect(result).toBeInstanceOf(DOMException);
    expect(result).toMatchObject({ name: 'AbortError', message: reason.message });
  });

  test('leaves a large buffer out of the head, so that it is copied only into the message', () => {
    const field = new Float64Array(100_000);
    const { head, attachments } = encode(new Map([['u', [field, field.subarray(1)]]]), 'value');
    expect(head.length).toBeLessThan(100);
    expect(attachments).toHaveLength(1);
    expect(attachments[0].buffer).toBe(field.buffer);
  });

  test.each([
    ['value is a function', () => 1],
    ['value.a[1]["b c"] is a symbol', { a: [0, { 'b c': Symbol() }] }],
    ['value<entry 1> is an instance of WeakMap', new Set([1, new WeakMap()])],
    ['value.cause is an instance of Promise', new Error('x', { cause: Promise.resolve() })],
    ['value[0] is a Proxy', [new Proxy({}, {})]],
    ['value is an instance of Blob', new Blob(['bound to this process'])],
    ['value is an instance of KeyObject', createSecretKey(Buffer.alloc(8))],
  ])('refuses, and says where: %s', (message, value) => {
    expect(() => bytesOf(value)).toThrow(`${message}, and cannot be cloned.`);
    expectClone({ still: ['works'] });
  });

  test('refuses memory that has been transferred', () => {
    const view = new Uint8Array(8);
    structuredClone(view.buffer, { transfer: [view.buffer] });
    expect(() => bytesOf(view)).toThrow('value has lost its memory');
    expect(() => bytesOf(view.buffer)).toThrow('value has been detached');
  });

  test.each([
    ['objects', MAX_DEPTH, (next) => ({ next })],
    ['arrays', MAX_DEPTH, (next) => [next]],
    ['arrays with holes', MAX_DEPTH, (next) => Object.assign([next], { 2: 1 })],
    ['sets', MAX_DEPTH, (next) => new Set([next])],
    ['instances', MAX_DEPTH, (next) => Object.assign(new (class {})(), { next })],
    ['maps', MAX_DEPTH, (next) => new Map([[0, next]])],
    ['causes', MAX_DEPTH, (cause) => new Error('', { cause })],
  ])('nests %s up to %i levels, and refuses one more', (_, levels, wrap) => {
    const bytes = bytesOf(nest(levels, wrap));
    expect(Buffer.from(bytesOf(decode(bytes))).equals(Buffer.from(bytes))).toBe(true);
    expect(() => bytesOf(nest(levels + 1, wrap))).toThrow(`more than ${MAX_DEPTH} levels deep`);
  });

  test('needs no more stack for a deep value than for a flat one', () => {
    const deep = nest(MAX_DEPTH, (next) => Object.assign([next], { 2: 1 }));
    const [expected, spare] = [bytesOf(deep).byteLength, 1000];
    const atEndOfStack = (): number => {
      let above = 0;
      try {
        above = atEndOfStack() + 1;
      } catch (error) {
        if (!/call stack/.test(error.message)) throw error;
      }
      if (above === spare) length = bytesOf(copy(deep)).byteLength;
      return above;
    };
    let length = 0;
    atEndOfStack();
    expect(length).toBe(expected);
  });

  const lie = (object, lies) => {
    for (const [key, value] of Object.entries(lies)) Object.defineProperty(object, key, { value });
    return object;
  };
  const other = new ArrayBuffer(64);
  test.each(
    Object.entries({
      'a typed array': lie(Int32Array.of(1, 2, 3, 4).subarray(1), {
        length: 1,
        byteOffset: 0,
        byteLength: 4,
        buffer: other,
      }),
      'a subclass of one': new (class extends Float64Array {
        get length() {
          return 1;
        }
        get [Symbol.toStringTag]() {
          return 'Int8Array';
        }
      })([1, 2, 3]),
      'a DataView': lie(new DataView(other, 8), { byteOffset: 0, byteLength: 1, buffer: null }),
      'a buffer': lie(Uint8Array.of(1, 2, 3).buffer, { byteLength: 9000, resizable: true }),
      'a RegExp': lie(/a/gi, { source: 'b', flags: 'm', global: false }),
      'a number': lie(Object(1), { valueOf: () => 2 }),
      'a string': lie(Object('a'), { valueOf: () => 'b', toString: () => 'b' }),
      'a Date': lie(new Date(1), { getTime: () => 2, valueOf: () => 2 }),
      'a Map': lie(new Map([[1, 2]]), { size: 0, entries: null, forEach: null }),
      'a Set': lie(new Set([1]), { size: 0, values: null }),
    }),
  )('sends what %s holds, whatever its getters and methods say', (_, value) => expectClone(value));

  test('trims each view to its own bytes, when asked', () => {
    const matrix = Float64Array.from({ length: 10_000 }, (_, i) => i);
    const row = matrix.subarray(1000, 2000);
    const value = [row, row, Buffer.from('abc'), new DataView(matrix.buffer, 8, 8), other, other];
    const bytes = toArrayBuffer(encode(value, 'value', true));
    const [first, second, text, view, buffer, again] = decode(bytes);
    expect(bytes.byteLength).toBeLessThan(row.byteLength + 200);
    expect([first, first.buffer.byteLength]).toEqual([row, row.byteLength]);
    expect([second === first, again === buffer]).toEqual([true, true]);
    expect(new Uint8Array(text.buffer)).toEqual(Uint8Array.of(97, 98, 99));
    expect([view.buffer.byteLength, view.getFloat64(0, true)]).toEqual([8, 1]);
  });

  test('refuses every message that is cut short or goes on', () => {
    for (const value of sampleValues(2, 100)) {
      const bytes = new Uint8Array(bytesOf(value));
      for (const length of [0, 7, bytes.length >> 1, bytes.length - 1]) {
        expect(() => new Decoder(bytes.buffer).decode(length)).toThrow(/^they /);
      }
      expect(() => decode(Uint8Array.of(...bytes, 0).buffer)).toThrow('they go on after the value');
    }
  });
});
