/** Checks of arguments. Nothing is coerced, and each error names the argument and its value. */
import { currentShape, describe, fail, failType, type ErrorCode } from '../errors/errors.js';
import { INT_MAX, spell } from './constants.js';

/** A list of whole numbers: an array, or a typed array of them. */
export type Numbers = ArrayLike<number>;

/** The values that an argument may take, and the error class for any other. */
export interface Range {
  readonly code: ErrorCode;
  readonly min: number;
  readonly max: number;
}

const { MAX_SAFE_INTEGER } = Number;

export const COUNT: Range = { code: 'MPI_ERR_COUNT', min: 0, max: MAX_SAFE_INTEGER };
export const INT_COUNT: Range = { code: 'MPI_ERR_COUNT', min: 0, max: INT_MAX };
export const C_INT: Range = { code: 'MPI_ERR_ARG', min: -INT_MAX - 1, max: INT_MAX };
export const NATURAL_INT: Range = { code: 'MPI_ERR_ARG', min: 0, max: INT_MAX };
export const POSITIVE_INT: Range = { code: 'MPI_ERR_ARG', min: 1, max: INT_MAX };
export const DISPLACEMENT: Range = {
  code: 'MPI_ERR_ARG',
  min: -MAX_SAFE_INTEGER,
  max: MAX_SAFE_INTEGER,
};

/** 0 to `size - 1`. */
export function below(size: number, code: ErrorCode): Range {
  return { code, min: 0, max: size - 1 };
}

/** For hot paths: unlike `isWithin`, this lets V8 keep to integer instructions. */
export function isInt32(value: unknown): value is number {
  return typeof value === 'number' && (value | 0) === value;
}

export function isWithin(value: unknown, { min, max }: Range): value is number {
  return Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
}

/** `others` names the special values that the argument may also take. */
export function failRange(value: unknown, name: string, range: Range, others = ''): never {
  if (typeof value !== 'number') failType(name, 'a number', value);
  const { code, min, max } = range;
  if (max < min) fail(code, `${name} is ${spell(value)}, but there is nothing to choose from.`);
  let allowed = min === max ? `${min}` : `a whole number from ${min} to ${max}`;
  if (max === MAX_SAFE_INTEGER && value < max && value > -max) {
    allowed = min === -max ? 'a whole number' : `a whole number, ${min} or more`;
  }
  // In C's order of arguments, a count stands where the rank does here.
  const mayBeCount = value > max && /^(dest|source|root|rank)$/.test(name);
  const shape = mayBeCount ? currentShape() : '';
  return fail(code, `${name} is ${spell(value)}, but must be ${allowed}${others}.${shape}`);
}

export function checkInteger(value: unknown, name: string, range: Range): number {
  return isWithin(value, range) ? value : failRange(value, name, range);
}

export function checkBoolean(value: unknown, name: string): boolean {
  return typeof value === 'boolean' ? value : failType(name, 'true or false', value);
}

/** Returns the index of `value` in `choices`. */
export function checkChoice(value: unknown, name: string, choices: readonly string[]): number {
  const index = choices.indexOf(value as string);
  if (index >= 0) return index;
  const allowed = choices.map((choice) => `'${choice}'`).join(' or ');
  if (typeof value !== 'string') failType(name, allowed, value);
  return fail('MPI_ERR_ARG', `${name} is ${describe(value)}, but must be ${allowed}.`);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** Copies a list, so that what was checked is what is used. */
export function copyList(list: ArrayLike<unknown>): unknown[] {
  const copy: unknown[] = [];
  for (let i = 0, n = list.length; i < n; i++) copy.push(list[i]);
  return copy;
}

/** How many entries a list must have, and why: "the communicator has 4 ranks". */
export interface Length {
  readonly length: number;
  readonly because: string;
  readonly code?: ErrorCode;
}

export function sameLengthAs(list: ArrayLike<unknown>, name: string): Length {
  return { length: list.length, because: `${name} has ${list.length}` };
}

/** Returns a checked copy of a list. */
export function checkList<T>(
  value: unknown,
  name: string,
  checkEntry: (entry: unknown, name: string) => T,
  needed?: Length,
): T[] {
  const list = entriesOf(value, name, needed);
  return list.map((entry, i) => checkEntry(entry, `${name}[${i}]`));
}

export function checkIntegers(
  value: unknown,
  name: string,
  range: Range,
  needed?: Length,
): number[] {
  const list = entriesOf(value, name, needed);
  for (let i = 0; i < list.length; i++) {
    if (!isWithin(list[i], range)) failRange(list[i], `${name}[${i}]`, range);
  }
  return list as number[];
}

function entriesOf(value: unknown, name: string, needed?: Length): unknown[] {
  if (!isList(value)) failType(name, 'an array', value);
  const list = copyList(value);
  if (needed !== undefined && list.length !== needed.length) {
    const entries = list.length === 1 ? '1 entry' : `${list.length} entries`;
    fail(needed.code ?? 'MPI_ERR_ARG', `${name} has ${entries}, but ${needed.because}.`);
  }
  return list;
}

/** Refuses a misspelled option, which would otherwise do nothing without a word. */
export function checkOptions<T extends object>(options: T, known: readonly (keyof T)[]): T {
  if (typeof options !== 'object' || options === null || isList(options)) {
    failType('options', 'an object', options);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    fail('MPI_ERR_ARG', `there is no option '${key}'. It takes ${known.join(', ')}.`);
  }
  return options;
}
