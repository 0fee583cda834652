import assert from 'node:assert/strict';
import { types } from 'node:util';

/** What an object holds beside its properties. */
function internals(object): unknown[] {
  if (types.isMap(object)) return [...object].flat();
  if (types.isSet(object)) return [...object];
  if (types.isDate(object) || types.isBoxedPrimitive(object)) return [object.valueOf()];
  if (types.isRegExp(object)) return [object.source, object.flags];
  if (ArrayBuffer.isView(object)) return [object.buffer, object.byteOffset, object.byteLength];
  if (!types.isAnyArrayBuffer(object)) return [];
  return [object.resizable, object.maxByteLength, Buffer.from(object).toString('hex')];
}

/**
 * Stricter than `deepStrictEqual`: it also compares the order of keys, properties that are not
 * enumerable, and which references are to the same object.
 */
export function assertSameGraph(actual: unknown, expected: unknown): void {
  const partners = new Map();
  const taken = new Set();
  const compare = (a, e, path: string) => {
    if (typeof e !== 'object' || e === null) return assert.equal(a, e, path);
    if (partners.has(e)) return assert.equal(a, partners.get(e), `${path} is shared`);
    assert.ok(typeof a === 'object' && a !== null, `${path} is an object`);
    assert.ok(!taken.has(a), `${path} is not shared`);
    partners.set(e, a);
    taken.add(a);
    assert.equal(Object.getPrototypeOf(a), Object.getPrototypeOf(e), `${path}'s class`);
    const [inA, inE] = [internals(a), internals(e)];
    assert.equal(inA.length, inE.length, `${path}'s size`);
    inE.forEach((part, i) => compare(inA[i], part, `${path}<${i}>`));
    if (ArrayBuffer.isView(e)) return;
    assert.deepEqual(Object.keys(a), Object.keys(e), `${path}'s keys`);
    const names = Object.getOwnPropertyNames(e).sort();
    assert.deepEqual(Object.getOwnPropertyNames(a).sort(), names, `${path}'s hidden keys`);
    for (const name of names) compare(a[name], e[name], `${path}.${name}`);
  };
  compare(actual, expected, 'value');
}
