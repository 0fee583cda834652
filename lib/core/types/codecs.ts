/** Reading and writing one item of a datatype as a JavaScript value. */
import { fail, failType } from '../../errors/errors.js';
import { checkBoolean, checkInteger, checkList, type Range } from '../arguments.js';

export interface Codec<T> {
  read(view: DataView, at: number): T;
  /** `name` says where the value came from, for errors. */
  write(view: DataView, at: number, value: unknown, name: string): void;
  /** What a list or a record is made of. */
  readonly row?: { readonly item: Codec<unknown>; readonly length: number };
  readonly fields?: readonly Field[];
}

const LITTLE = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

export function floatCodec(bits: 32 | 64): Codec<number> {
  return {
    read: bits === 32 ? (v, at) => v.getFloat32(at, LITTLE) : (v, at) => v.getFloat64(at, LITTLE),
    write(view, at, value, name): void {
      if (typeof value !== 'number') failType(name, 'a number', value);
      if (bits === 32) view.setFloat32(at, value, LITTLE);
      else view.setFloat64(at, value, LITTLE);
    },
  };
}

export function integerCodec(bits: 8 | 16 | 32, signed: boolean): Codec<number> {
  const min = signed ? -(2 ** (bits - 1)) : 0;
  const range: Range = { code: 'MPI_ERR_ARG', min, max: min + 2 ** bits - 1 };
  const kind = `${signed ? 'Int' : 'Uint'}${bits}` as const;
  const get: (at: number, little: boolean) => number = DataView.prototype[`get${kind}`];
  const set: (at: number, n: number, little: boolean) => void = DataView.prototype[`set${kind}`];
  return {
    read: (view, at) => get.call(view, at, LITTLE),
    write: (view, at, value, name) => set.call(view, at, checkInteger(value, name, range), LITTLE),
  };
}

export function checkInt64(value: unknown, name: string, signed: boolean): bigint {
  if (typeof value !== 'bigint') failType(name, 'a bigint', value);
  if ((signed ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value)) === value) return value;
  const kind = signed ? 'a signed' : 'an unsigned';
  return fail('MPI_ERR_ARG', `${name} is ${value}n, which does not fit in ${kind} 64-bit integer.`);
}

export function bigintCodec(signed: boolean): Codec<bigint> {
  return {
    read: (view, at) => (signed ? view.getBigInt64(at, LITTLE) : view.getBigUint64(at, LITTLE)),
    write: (view, at, value, name) => view.setBigInt64(at, checkInt64(value, name, signed), LITTLE),
  };
}

export const booleanCodec: Codec<boolean> = {
  read: (view, at) => view.getUint8(at) !== 0,
  write: (view, at, value, name) => view.setUint8(at, checkBoolean(value, name) ? 1 : 0),
};

export function listCodec<T>(item: Codec<T>, length: number, stride: number): Codec<T[]> {
  const needed = { length, because: `its type has ${length}` };
  return {
    row: { item, length },
    read: (view, at) => Array.from({ length }, (_, i) => item.read(view, at + i * stride)),
    write(view, at, value, name): void {
      let i = 0;
      checkList(value, name, (entry, of) => item.write(view, at + i++ * stride, entry, of), needed);
    },
  };
}

export interface Field {
  readonly name: string;
  readonly offset: number;
  readonly codec: Codec<unknown>;
}

export function recordCodec<T>(fields: readonly Field[]): Codec<T> {
  return {
    fields,
    read(view, at): T {
      const record: Record<string, unknown> = {};
      for (const { name, offset, codec } of fields) record[name] = codec.read(view, at + offset);
      return record as T;
    },
    write(view, at, value, owner): void {
      if (typeof value !== 'object' || value === null) failType(owner, 'an object', value);
      for (const { name, offset, codec } of fields) {
        codec.write(view, at + offset, (value as Record<string, unknown>)[name], name);
      }
    },
  };
}
