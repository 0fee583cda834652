import { createSecretKey } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Decoder } from '../../../lib/extras/objects/codec/decode.js';
import { encode, toArrayBuffer } from '../../../lib/extras/objects/codec/encode.js';
import { MAX_DEPTH } from '../../../lib/extras/objects/codec/format.js';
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
    ['maps', MAX_DEPTH / 2, (next) => new Map([[0, next]])],
    ['causes', MAX_DEPTH / 2, (cause) => new Error('', { cause })],
  ])('nests %s up to %i levels, and refuses one more', (_, levels, wrap) => {
    const bytes = bytesOf(nest(levels, wrap));
    expect(Buffer.from(bytesOf(decode(bytes))).equals(Buffer.from(bytes))).toBe(true);
    expect(() => bytesOf(nest(levels + 1, wrap))).toThrow(`more than ${MAX_DEPTH} levels deep`);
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

  test('makes only data, or an error, of damaged bytes', () => {
    const before = Object.getOwnPropertyNames(Object.prototype);
    const damage = fc.sample(fc.tuple(fc.nat(), fc.nat(255)), { seed: 3, numRuns: 10 });
    let decoded = 0;
    for (const value of sampleValues(3, 200)) {
      for (const [place, byte] of damage) {
        const bytes = new Uint8Array(bytesOf(value));
        bytes[place % Math.min(bytes.length, 300)] = byte;
        let result;
        try {
          result = decode(bytes.buffer);
        } catch {
          continue;
        }
        decoded++;
        assertSameGraph(copy(result), result);
      }
    }
    expect(decoded).toBeGreaterThan(0);
    expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(before);
  });
});
