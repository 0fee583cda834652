/** The header of NumPy's .npy format, as `numpy.lib.format` describes it. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { endianness } from 'node:os';
import { ELEMENTS, type Element } from './elements.js';
import { fail, show } from './errors.js';
import { volumeOf } from './views.js';

export interface Header {
  /** An index in `ELEMENTS`. */
  readonly element: number;
  readonly shape: number[];
  /** Whether the bytes are in the other order than this machine's. */
  readonly swapped: boolean;
  readonly fortranOrder: boolean;
  /** Where the cells begin, in bytes. */
  readonly start: number;
}

const MAGIC = '\x93NUMPY';
const ALIGNMENT = 64;
/** NumPy leaves room for the first axis to grow to so many digits. */
const GROWTH_DIGITS = 21;
/** The most that version 1 can hold, and far more than an array of numbers needs. */
const LONGEST_HEADER = 65_535;
const [OWN_ORDER, OTHER_ORDER] = endianness() === 'LE' ? '<>' : '><';

/** Version 1.0, byte for byte as `numpy.save` writes it. */
export function formatHeader({ dtype, bytes }: Element, shape: readonly number[]): Buffer {
  const descr = `${bytes === 1 ? '|' : OWN_ORDER}${dtype}`;
  const tuple = `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
  const text = `{'descr': '${descr}', 'fortran_order': False, 'shape': ${tuple}, }`;
  const room = shape.length > 0 ? GROWTH_DIGITS - String(shape[0]).length : 0;
  const prefix = MAGIC.length + 4;
  const length = (Math.floor((prefix + text.length + room + 1) / ALIGNMENT) + 1) * ALIGNMENT;
  const header = Buffer.from(`${`${MAGIC}\x01\x00..${text}`.padEnd(length - 1)}\n`, 'latin1');
  header.writeUInt16LE(length - prefix, MAGIC.length + 2);
  return header;
}

type Refuse = (cause: string) => never;

const FIELD = /\s*(['"])(\w+)\1\s*:\s*('[^']*'|"[^"]*"|True|False|\([^()]*\))\s*(?:,|$)/gy;
/** Python 2 put an L after a long integer. */
const TUPLE = /^\(\s*(\d+L?\s*,\s*(\d+L?\s*(,\s*\d+L?\s*)*(,\s*)?)?)?\)$/;

/** The entries of a Python dictionary of strings, booleans and tuples, each as it is spelled. */
function fieldsOf(text: string): Map<string, string> | null {
  const body = /^\{(.*)\}$/s.exec(text.trim())?.[1].trimEnd() ?? '';
  const matches = [...body.matchAll(FIELD)];
  if (matches.map(([all]) => all).join('') !== body) return null;
  return new Map(matches.map(([, , key, value]) => [key, value]));
}

const KINDS: Record<string, string> = {
  b: 'booleans',
  c: 'complex numbers',
  f: 'long doubles',
  m: 'time spans',
  M: 'dates',
  O: 'Python objects',
  S: 'strings',
  U: 'strings',
};

function parseDescr(descr: string, refuse: Refuse): Pick<Header, 'element' | 'swapped'> {
  const name = descr.replace(/^[<>|=]/, '');
  const element = ELEMENTS.findIndex(({ dtype }) => dtype === name);
  if (element < 0) {
    refuse(`holds ${KINDS[name[0]] ?? 'items'} (dtype ${show(descr)}), which no typed array does`);
  }
  const { Class, name: className, bytes } = ELEMENTS[element];
  if (Class === undefined) refuse(`holds dtype '${descr}', but this Node has no ${className}`);
  return { element, swapped: bytes > 1 && descr.startsWith(OTHER_ORDER) };
}

function parseDictionary(text: string, refuse: Refuse): Omit<Header, 'start'> {
  if (/['"]descr['"]\s*:\s*\[/.test(text)) {
    refuse('holds records (a structured dtype), which no typed array does');
  }
  const fields = fieldsOf(text);
  const [descr, order, tuple] = ['descr', 'fortran_order', 'shape'].map(
    (key) => fields?.get(key) ?? '',
  );
  const isWellFormed = /^['"]/.test(descr) && /^(True|False)$/.test(order) && TUPLE.test(tuple);
  const shape = (tuple.match(/\d+/g) ?? []).map(Number);
  if (fields?.size !== 3 || !isWellFormed || !shape.every(Number.isSafeInteger)) {
    refuse(`has a damaged header: ${JSON.stringify(text.trim().slice(0, 120))}`);
  }
  return { ...parseDescr(descr.slice(1, -1), refuse), shape, fortranOrder: order === 'True' };
}

function parseFile(read: (at: number, bytes: number) => Buffer, size: number, refuse: Refuse) {
  const needs = (bytes: number, what: string) => {
    if (size < bytes) refuse(`is truncated: it has ${size} bytes, but its ${what} needs ${bytes}`);
  };
  const opensAnArray = (at: number) => MAGIC.startsWith(read(at, MAGIC.length).toString('latin1'));
  if (size === 0) refuse('is empty');
  if (!opensAnArray(0)) {
    const isZip = read(0, 2).toString('latin1') === 'PK';
    refuse(isZip ? 'is a zip archive, such as .npz: unzip it first' : 'is not a .npy file');
  }
  needs(MAGIC.length + 4, 'header');
  const [major, minor] = read(MAGIC.length, 2);
  if (major < 1 || major > 3 || minor !== 0) {
    refuse(`is in version ${major}.${minor} of the .npy format, but only 1.0 to 3.0 are known`);
  }
  const lengthBytes = major === 1 ? 2 : 4;
  const textStart = MAGIC.length + 2 + lengthBytes;
  needs(textStart, 'header');
  const length = read(MAGIC.length + 2, lengthBytes).readUIntLE(0, lengthBytes);
  const start = textStart + length;
  needs(start, 'header');
  const text = read(textStart, Math.min(length, LONGEST_HEADER));
  const header = parseDictionary(text.toString(major === 3 ? 'utf8' : 'latin1'), refuse);

  const end = start + volumeOf(header.shape) * ELEMENTS[header.element].bytes;
  needs(end, `array of ${show(header.shape)}`);
  // Several calls of numpy.save may have written to one file.
  if (!opensAnArray(end)) refuse(`is too long: it has ${size} bytes, but its array ends at ${end}`);
  return { ...header, start };
}

/** The header of the first array in a file, once it is sure that all its cells are there. */
export function readHeader(path: string): Header {
  const refuse: Refuse = (cause) => fail('MPI_ERR_BAD_FILE', `'${path}' ${cause}.`);
  // Before it is opened, since opening a pipe would wait for a writer.
  const stats = statSync(path);
  if (!stats.isFile()) refuse(stats.isDirectory() ? 'is a folder' : 'is not a regular file');
  const descriptor = openSync(path, 'r');
  const read = (at: number, bytes: number) => {
    const buffer = Buffer.alloc(bytes);
    return buffer.subarray(0, readSync(descriptor, buffer, 0, bytes, at));
  };
  try {
    return parseFile(read, stats.size, refuse);
  } finally {
    closeSync(descriptor);
  }
}
