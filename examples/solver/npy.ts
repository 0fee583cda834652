/** The header of an array in NumPy's .npy format, version 1.0. The values follow it, row by row. */
import { endianness } from 'node:os';

const MAGIC = '\x93NUMPY\x01\x00';
/** Enough for any shape used here, and a multiple of 64 as the format asks. */
export const HEADER_BYTES = 128;

/** The header of doubles in this machine's byte order. */
export function npyHeader(shape: number[]): Buffer {
  const descr = endianness() === 'LE' ? '<f8' : '>f8';
  const text = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`;
  const length = HEADER_BYTES - MAGIC.length - 2;
  const littleEndianLength = String.fromCharCode(length, 0);
  return Buffer.from(`${MAGIC}${littleEndianLength}${text.padEnd(length - 1)}\n`, 'latin1');
}

/** The shape that `header` gives; null unless `npyHeader` could have made it. */
export function shapeIn(header: Buffer): number[] | null {
  const sides = /'shape': \((.*?)\)/.exec(header.toString('latin1'))?.[1].match(/\d+/g) ?? [];
  const shape = sides.map(Number);
  return header.equals(npyHeader(shape)) ? shape : null;
}
