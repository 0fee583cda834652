/** Checks and copies the arguments of `DistArray`'s methods. Nothing is coerced. */
import { fileURLToPath } from 'node:url';
import { ELEMENTS, type Element } from './elements.js';
import { fail, failType, show } from './errors.js';
import type { TypedArray } from './types.js';

/** The options of `create` and `load`, with an entry for each axis. */
export interface Settings {
  readonly halo: readonly number[];
  readonly corners: boolean;
  readonly periods: readonly boolean[];
  readonly dims: readonly number[];
  readonly allocate: ((length: number) => TypedArray) | undefined;
}

type Read<T> = (name: string, value: unknown) => T;

function readCount(name: string, value: unknown): number {
  if (typeof value !== 'number') failType(name, 'a number', value);
  if (!Number.isSafeInteger(value) || value < 0) {
    fail('MPI_ERR_ARG', `${name} must be a whole number, 0 or more, but is ${value}.`);
  }
  return Math.abs(value);
}

function readFlag(name: string, value: unknown): boolean {
  return typeof value === 'boolean' ? value : failType(name, 'true or false', value);
}

function readList<T>(name: string, value: unknown, read: Read<T>, axes?: number): T[] {
  const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
  if (!isList) failType(name, 'an array with an entry for each axis', value);
  const list = value as ArrayLike<unknown>;
  if (axes !== undefined && list.length !== axes) {
    fail(
      'MPI_ERR_DIMS',
      `${name} is ${show(value)}, but needs ${axes} entries: one for each axis.`,
    );
  }
  return Array.from(list, (entry, axis) => read(`${name}[${axis}]`, entry));
}

function readOptions(options: unknown, known: readonly string[]): Record<string, unknown> {
  if (options === undefined) return {};
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    failType('options', `an object with ${known.join(', ')}`, options);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) failType('an option', `one of ${known.join(', ')}`, unknown);
  return options as Record<string, unknown>;
}

export function readElement(type: unknown): Element {
  const found = ELEMENTS.find(({ Class }) => Class !== undefined && Class === type);
  return found ?? failType('type', 'the class of a typed array, such as Float64Array', type);
}

export function readShape(shape: unknown): number[] {
  return readList('shape', shape, readCount);
}

export function readSettings(options: unknown, axes: number): Settings {
  const each = <T>(value: T) => new Array<T>(axes).fill(value);
  const {
    halo = 0,
    corners = false,
    periods = each(false),
    dims = each(0),
    allocate,
  } = readOptions(options, ['halo', 'corners', 'periods', 'dims', 'allocate']);
  if (allocate !== undefined && typeof allocate !== 'function') {
    failType('allocate', 'a function', allocate);
  }
  return {
    halo:
      typeof halo === 'object'
        ? readList('halo', halo, readCount, axes)
        : each(readCount('halo', halo)),
    corners: readFlag('corners', corners),
    periods: readList('periods', periods, readFlag, axes),
    dims: readList('dims', dims, readCount, axes),
    allocate: allocate as Settings['allocate'],
  };
}

export function readExact(options: unknown): boolean {
  const { exact = false } = readOptions(options, ['exact']);
  return readFlag('exact', exact);
}

export function readAxes(options: unknown, count: number): number[] {
  const inOrder = Array.from({ length: count }, (_, axis) => axis);
  const { axes = inOrder } = readOptions(options, ['axes']);
  const order = readList('axes', axes, readCount, count);
  if (!inOrder.every((axis) => order.includes(axis))) {
    fail('MPI_ERR_ARG', `axes is ${show(order)}, but must have each of ${show(inOrder)} once.`);
  }
  return order;
}

export function readRoot(root: unknown, size: number): number {
  if (typeof root !== 'number') failType('root', 'a number', root);
  if (!Number.isInteger(root) || root < 0 || root >= size) {
    fail('MPI_ERR_ROOT', `root is ${root}, but must be a rank from 0 to ${size - 1}.`);
  }
  return root;
}

export function readPath(path: unknown): string {
  const text = path instanceof URL && path.protocol === 'file:' ? fileURLToPath(path) : path;
  if (typeof text !== 'string') failType('path', 'a string or a file URL', path);
  if (text === '' || text.includes('\0')) fail('MPI_ERR_BAD_FILE', `${show(text)} is no path.`);
  return text;
}
