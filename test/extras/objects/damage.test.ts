// Whatever bytes arrive, the decoder gives data or refuses them. TEST_SEED and TEST_EFFORT vary it.
import { describe, expect, test } from 'vitest';
import { ClassError, registerClass } from '../../../lib/extras/objects/codec/classes.js';
import { Decoder } from '../../../lib/extras/objects/codec/decode.js';
import { encode } from '../../../lib/extras/objects/codec/encode.js';
import { MAGIC, MalformedError, Tag } from '../../../lib/extras/objects/codec/format.js';
import { toArrayBuffer } from '../../../lib/extras/objects/codec/message.js';
import { Datatype, DOUBLE, INT32 } from '../../../lib/index.js';
import { sampleValues } from './values.js';

const SEED = Number(process.env['TEST_SEED'] ?? 1);
const EFFORT = Number(process.env['TEST_EFFORT'] ?? 1);

class Filled {
  next = [1];
}
class Revived {
  constructor(readonly parts: number[]) {}
}
registerClass(Filled);
registerClass(Revived, {
  encode: ({ parts }) => parts,
  decode: (parts) => new Revived(parts.slice(0, 2)),
});

const bytesOf = (value: unknown) => [...new Uint8Array(toArrayBuffer(encode(value, 'value')))];
const decode = (bytes: number[]) => new Decoder(Uint8Array.from(bytes).buffer).decode(bytes.length);
const latin1 = (text: string) => [Tag.Latin1, text.length, ...Buffer.from(text)];

/** With a true header, so that the damage is reached. */
function framed(body: number[]): number[] {
  return [...new Uint8Array(Uint32Array.of(MAGIC, 8 + body.length).buffer), ...body];
}

let state = SEED;
const random = (n: number) => (state = (state * 48271) % 2147483647) % n;
const TOKENS = [
  ...['length', '__proto__', 'stack', '4294967294', '30000000', 'Filled', 'Revived'].map(latin1),
  ...[3e7, 2 ** 32, -1, NaN, 2 ** 53].map((number) => bytesOf(number).slice(8)),
  [0x80, 0x80, 0x80, 0x0f],
  [0xff, 0xff, 0xff, 0xff, 0x0f],
  [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x0f],
];

const mutations: Record<string, (body: number[], at: number) => unknown> = {
  'a flipped bit': (body, at) => (body[at] ^= 1 << random(8)),
  'another tag': (body, at) => (body[at] = random(Tag.Records + 2)),
  'a gap': (body, at) => body.splice(at, 1 + random(4)),
  'a repeated part': (body, at) => body.splice(random(body.length), 0, ...body.slice(at, at + 12)),
  'a telling name or number': (body, at) =>
    body.splice(at, [0, 1, 5, 2 + body[at + 1]][random(4)], ...TOKENS[random(TOKENS.length)]),
};

const special = [
  [new Filled(), new Revived([1, 2])],
  Datatype.record({ x: DOUBLE, id: INT32 }).array(2),
  [AbortSignal.abort().reason, new Error('outer', { cause: new RangeError('inner') })],
  Object.assign([1], { 5: 2, name: 3 }),
  new Int32Array(new ArrayBuffer(8, { maxByteLength: 16 })),
];
const bodies = [...sampleValues(SEED, 150), ...Array(10).fill(special).flat()]
  .map((value) => encode(value, 'value'))
  .filter(({ attachments, byteLength }) => !attachments && byteLength < 2000)
  .map(({ head }) => [...head.subarray(8)]);

describe('the decoder', () => {
  test.each(Object.entries(mutations))(
    'gives data or refuses bytes with %s',
    (_, mutate) => {
      const before = Object.getOwnPropertyDescriptors(Object.prototype);
      const outcomes = { decoded: 0, refused: 0 };
      for (let run = 0; run < 3000 * EFFORT; run++) {
        const body = [...bodies[random(bodies.length)]];
        for (let left = 1 + random(2); left > 0; left--) mutate(body, random(body.length + 1));
        let value;
        try {
          value = decode(framed(body));
        } catch (error) {
          if (!(error instanceof MalformedError || error instanceof ClassError)) throw error;
          outcomes.refused++;
          continue;
        }
        // Data can be sent on, and a few bytes have not made much of it.
        expect(encode(value, 'value').byteLength).toBeLessThan(1000 + 10 * body.length);
        outcomes.decoded++;
      }
      expect(Math.min(outcomes.decoded, outcomes.refused)).toBeGreaterThan(0);
      expect(Object.getOwnPropertyDescriptors(Object.prototype)).toEqual(before);
    },
    30_000 * EFFORT,
  );

  const huge = bytesOf(3e7).slice(8);
  test.each([
    ["an array's length as a property", [Tag.Array, 0, 0, ...latin1('length'), ...huge, Tag.End]],
    ["an index past an array's end", [Tag.Array, 0, 0, ...latin1('999'), Tag.Null, Tag.End]],
    ['more elements than bytes', [Tag.Array, 0xff, 0xff, 0x7f, 0xff, 0xff, 0x7f, Tag.End]],
    ['a buffer longer than the message', [Tag.ArrayBuffer, 0xff, 0xff, 0xff, 0x7f, Tag.Undefined]],
    ['a view of itself', [Tag.View, 1, Tag.Reference, 0, 0, Tag.Undefined]],
    ['arrays nested without end', Array(50_000).fill([Tag.Array, 1, 1]).flat()],
    ['boxes nested without end', Array(50_000).fill(Tag.Boxed)],
    ['views nested without end', Array(50_000).fill([Tag.View, 1]).flat()],
    [
      'class names without end',
      Array(50_000)
        .fill([Tag.Instance, ...latin1('Filled')])
        .flat(),
    ],
  ])('refuses %s', (_, body) => {
    expect(() => decode(framed(body))).toThrow(MalformedError);
  });

  test.each(['Function', 'Promise', 'constructor', '__proto__'])(
    'makes no instance of %s, which nobody registered',
    (name) => {
      const empty = [...latin1(name), Tag.Object, Tag.End];
      const plain = decode(framed([Tag.Instance, ...empty, Tag.End]));
      expect(Object.getPrototypeOf(plain)).toBe(Object.prototype);
      expect(() => decode(framed([Tag.Encoded, ...empty]))).toThrow('is not registered here');
    },
  );
});
