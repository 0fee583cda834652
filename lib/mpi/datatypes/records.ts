/** Datatypes with named fields, and arrays of them. */
import { isAttached, native } from '../../core/addon.js';
import { checkInteger, COUNT, isList } from '../../core/arguments.js';
import { addMethods } from '../../core/mixin.js';
import { recordCodec, type Codec, type Field } from '../../core/types/codecs.js';
import { checkType, Datatype, UNMADE } from '../../core/types/datatype.js';
import { RecordArray } from '../../core/types/record-array.js';
import { enter, fail, failType } from '../../errors/errors.js';
import { commonBase } from './constructors.js';

export function codecOf<T>(type: Datatype<T>, name: string): Codec<T> {
  if (type.codec !== null && type.layout.extent > 0) return type.codec;
  return fail(
    'MPI_ERR_TYPE',
    `${name} is a ${type.label}, whose items have no form in JavaScript. Use a predefined type, ` +
      'a record, or contiguous(n) of one.',
  );
}

const alignUp = (offset: number, alignment: number): number =>
  Math.ceil(offset / alignment) * alignment;

function makeRecordType(parts: Datatype[], offsets: number[], extent: number): number {
  const ids = parts.map((part) => part.use("a field's type"));
  const struct = native.typeStruct(
    parts.map(() => 1),
    offsets,
    ids,
  );
  const id = native.typeResized(struct, 0, extent);
  native.typeFree(struct);
  return id;
}

function record(declared: Record<string, Datatype>): Datatype {
  enter('Datatype.record');
  if (typeof declared !== 'object' || declared === null || isList(declared)) {
    failType('fields', 'an object of datatypes', declared);
  }
  const parts: Datatype[] = [];
  const fields: Field[] = [];
  let [size, end, trueExtent, alignment] = [0, 0, 0, 1];
  for (const [name, entry] of Object.entries(declared)) {
    // JavaScript lists keys that are numbers first, which would change the layout.
    if (/^\d+$|^__proto__$/.test(name)) fail('MPI_ERR_ARG', `a field cannot be named '${name}'.`);
    const type = checkType(entry, `the field ${name}`);
    const offset = alignUp(end, type.alignment);
    fields.push({ name, offset, codec: codecOf(type, `the field ${name}`) });
    parts.push(type);
    size += type.layout.size;
    end = offset + type.layout.extent;
    trueExtent = offset + type.layout.trueExtent;
    alignment = Math.max(alignment, type.alignment);
  }
  if (fields.length === 0) fail('MPI_ERR_ARG', 'a record needs a field or more.');

  const extent = checkInteger(alignUp(end, alignment), "the record's size", COUNT);
  const offsets = fields.map((field) => field.offset);
  const type = new Datatype(UNMADE, {
    label: `{ ${fields.map((field) => field.name).join(', ')} }`,
    layout: { size, lb: 0, extent, trueLb: 0, trueExtent },
    alignment,
    codec: recordCodec(fields),
    base: commonBase(parts),
    make: () => makeRecordType(parts, offsets, extent),
  });
  // At once if it can be, for the fields' types may be freed next.
  if (isAttached()) type.use('the record');
  return type;
}

class Arrays<T> {
  /** A new array of `length` zeroed items, or of the given ones. */
  array(this: Datatype<T>, lengthOrItems: number | Iterable<T>): RecordArray<T> {
    enter('array');
    const codec = codecOf(checkType(this, 'the datatype') as Datatype<T>, 'the datatype');
    const isItems = typeof lengthOrItems === 'object' && Symbol.iterator in Object(lengthOrItems);
    const items = isItems ? [...lengthOrItems] : [];
    const length = isItems ? items.length : checkInteger(lengthOrItems, 'length', COUNT);
    const bytes = new Uint8Array(new ArrayBuffer(length * this.layout.extent));
    const array = new RecordArray(this, codec, bytes);
    items.forEach((item, i) => array.set(i, item));
    return array;
  }

  /** The items in memory that exists already, such as a shared window or a file's bytes. */
  view(this: Datatype<T>, memory: ArrayBufferView): RecordArray<T> {
    enter('view');
    const codec = codecOf(checkType(this, 'the datatype') as Datatype<T>, 'the datatype');
    if (!ArrayBuffer.isView(memory)) failType('memory', 'a typed array or a DataView', memory);
    const { buffer, byteOffset, byteLength } = memory;
    if (byteLength % this.layout.extent !== 0) {
      fail('MPI_ERR_COUNT', `${byteLength} bytes are not whole items of ${this.layout.extent}.`);
    }
    return new RecordArray(this, codec, new Uint8Array(buffer, byteOffset, byteLength));
  }
}

declare module '../../core/types/datatype.js' {
  interface Datatype<T> extends Arrays<T> {}
}

addMethods(Datatype, Arrays);
Object.assign(Datatype, { record });
