/** Values of every kind that `structuredClone` takes, for property tests. */
import fc from 'fast-check';

const VIEWS = [DataView, Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array];
VIEWS.push(Int32Array, Uint32Array, BigInt64Array, BigUint64Array, Float32Array, Float64Array);
class Custom extends RangeError {}
const ERRORS = [Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, Custom];
class Point {}

const codeUnit = fc.oneof(fc.nat(0xff), fc.nat(0xffff), fc.integer({ min: 0xd800, max: 0xdfff }));
const text = fc.oneof(
  fc.string({ maxLength: 70, size: 'max' }),
  fc.array(codeUnit, { maxLength: 70 }).map((units) => String.fromCharCode(...units)),
);
const key = fc.oneof(text, fc.constantFrom('__proto__', 'constructor', '0', '7', '-1', 'a', ''));
const primitive = fc.oneof(
  fc.constantFrom(undefined, null, true, false, -0, 0, NaN, -Infinity, 2 ** 31, -(2 ** 31)),
  fc.integer(),
  fc.double(),
  fc.bigInt(),
  text,
);

/** A primitive, or the place of one of the graph's objects. */
const member = fc.oneof(
  primitive.map((value) => ({ value })),
  fc.nat().map((place) => ({ place })),
);

function bufferOf(seed: number): ArrayBuffer {
  const length = [0, 8, 24, 4088, 4096, 9000][seed % 6];
  return Uint8Array.from({ length }, (_, i) => i * seed).buffer;
}

const makers = {
  object: () => ({}),
  bare: () => Object.create(null),
  instance: () => new Point(),
  array: () => [],
  long: ({ seed }) => Array.from({ length: 60 + (seed % 10) }, (_, i) => i / 2),
  holes: ({ seed }) => new Array(seed % 100),
  map: () => new Map(),
  set: () => new Set(),
  date: ({ seed }) => new Date(seed % 5 ? seed * 1000 : NaN),
  regexp: ({ seed }) => new RegExp(`a/[${seed}]\n`, ['', 'gi', 'dsu', 'my'][seed % 4]),
  boxed: ({ leaf }) => Object(leaf),
  error: ({ seed, leaf }) => new ERRORS[seed % ERRORS.length](leaf),
  buffer: ({ seed }) => bufferOf(seed),
  view({ seed }, earlier) {
    const buffer = earlier.findLast((object) => object instanceof ArrayBuffer) ?? bufferOf(seed);
    const View = VIEWS[seed % VIEWS.length];
    return buffer.byteLength >= 24 && seed % 7 < 4 ? new View(buffer, 8, 1) : new View(buffer);
  },
};

function attach(object, name: string, value: unknown, other: unknown): void {
  const data = { value, enumerable: true, writable: true, configurable: true };
  if (object instanceof Map) object.set(other, value);
  else if (object instanceof Set) object.add(value);
  // On Node 20 `structuredClone` itself fails on a cycle that passes through a cause.
  else if (object instanceof Error) object.cause = Object(value) === value ? { name } : value;
  else if (Array.isArray(object) && name.length % 4 > 0) object.push(value);
  else if (!ArrayBuffer.isView(object)) Reflect.defineProperty(object, name, data);
}

const node = fc.record({
  kind: fc.constantFrom(...Object.keys(makers)),
  seed: fc.nat(),
  leaf: primitive,
  members: fc.array(fc.tuple(key, member, member), { maxLength: 5 }),
});

/** The objects are made first and linked after, so that cycles and shared references abound. */
const graph = fc.array(node, { minLength: 1, maxLength: 24, size: 'max' }).map((nodes) => {
  const objects = [];
  for (const spec of nodes) objects.push(makers[spec.kind](spec, objects));
  const resolve = (m) => ('place' in m ? objects[m.place % objects.length] : m.value);
  nodes.forEach(({ members }, i) => {
    for (const [name, a, b] of members) attach(objects[i], name, resolve(a), resolve(b));
  });
  return nodes[0].seed % 2 ? objects : objects[0];
});

/** The same `count` values on every rank, given the same seed. */
export function sampleValues(seed: number, count: number): unknown[] {
  const values = fc.oneof({ arbitrary: primitive, weight: 1 }, { arbitrary: graph, weight: 4 });
  return fc.sample(values, { seed, numRuns: count });
}
