/** Checks of the strings that this chapter hands to C. */
import { fail, failType, type ErrorCode } from '../../errors/errors.js';

export function checkText(value: unknown, name: string, code: ErrorCode = 'MPI_ERR_ARG'): string {
  if (typeof value !== 'string') failType(name, 'a string', value);
  if (value.includes('\0')) fail(code, `${name} cannot hold a NUL character.`);
  return value;
}

/** For a name, which libraries copy into a buffer of fixed size. */
export function checkName(value: unknown, name: string, code: ErrorCode, limit: number): string {
  const text = checkText(value, name, code);
  const bytes = Buffer.byteLength(text);
  if (bytes === 0 || bytes > limit) {
    fail(code, `${name} has ${bytes} bytes, but must have 1 to ${limit}.`);
  }
  return text;
}
