/** Hints for the library. */
import { fail, failType } from '../errors/errors.js';

/** `MPI_Info`: hints, which a library may ignore. */
export type Info = Readonly<Record<string, string>>;

/** Keys and values in turn, as native/core/info.h reads them. */
export function infoList(info: Info = {}): string[] {
  if (typeof info !== 'object' || info === null || Symbol.iterator in info) {
    failType('info', 'a plain object of strings', info);
  }
  return Object.entries(info).flatMap(([key, value]) => {
    if (typeof value !== 'string') failType(`info['${key}']`, 'a string', value);
    if (key === '' || key.includes('\0')) {
      fail('MPI_ERR_INFO_KEY', 'an info key cannot be empty or hold a NUL character.');
    }
    if (value === '' || value.includes('\0')) {
      fail('MPI_ERR_INFO_VALUE', `info['${key}'] cannot be empty or hold a NUL character.`);
    }
    return [key, value];
  });
}

/** The reverse of `infoList`. */
export function infoFrom(list: readonly string[]): Record<string, string> {
  const keys = list.filter((_, i) => i % 2 === 0);
  return Object.fromEntries(keys.map((key, i) => [key, list[2 * i + 1]]));
}
