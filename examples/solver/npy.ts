/** A checkpoint's second array, one number, for which `DistArray` has no call. */
import { closeSync, openSync, readSync } from 'node:fs';

export function formatNumber(value: number): Buffer {
  const header = "\x93NUMPY\x01\x00\x76\x00{'descr': '<f8', 'fortran_order': False, 'shape': (), }";
  const bytes = Buffer.alloc(136, `${header.padEnd(127)}\n`, 'latin1');
  bytes.writeDoubleLE(value, 128);
  return bytes;
}

/** The array at byte `position` of a file; with its `value`, if that is all that follows. */
export function peek(path: string, position: number) {
  const [bytes, file] = [Buffer.alloc(4096), openSync(path, 'r')];
  const text = bytes.toString('latin1', 0, readSync(file, bytes, { position }));
  closeSync(file);
  const pattern = /^\x93NUMPY.*?'descr': '(.)(\w+)'.*?'shape': \((.*?)\).*?\n/s;
  const [{ length: start } = '', order, dtype = '', sides = ''] = pattern.exec(text) ?? [];
  const item = bytes.subarray(start, text.length);
  const kind = { f8: Float64Array, i8: BigInt64Array, i4: Int32Array, u8: BigUint64Array }[dtype];
  const { buffer } = Uint8Array.from(order === '>' ? item.reverse() : item);
  const value = item.length === kind?.BYTES_PER_ELEMENT ? Number(new kind(buffer)[0]) : NaN;
  return { dtype, shape: sides.match(/\d+/g)?.join(' x '), start, value };
}
