/** Assertions and small helpers for rank programs. */
import assert from 'node:assert/strict';
import { MpiError } from 'node-mpi';

/** `[make(0), ..., make(length - 1)]`; without `make`, the indices. */
export function range(length: number): number[];
export function range<T>(length: number, make: (index: number) => T): T[];
export function range(length: number, make = (index: number): unknown => index): unknown[] {
  return Array.from({ length }, (_, index) => make(index));
}

/** Asserts that an array of any kind holds exactly these values. */
export function assertHolds<T>(actual: ArrayLike<T> | null, expected: ArrayLike<T>): void {
  assert.deepEqual(actual && Array.from(actual), Array.from(expected));
}

/** Asserts that `actual` has the properties of `expected`, whatever else it has. */
export function assertHas<T extends object>(actual: T | null, expected: Partial<T>): void {
  const keys = Object.keys(expected) as (keyof T)[];
  assert.deepEqual(actual && Object.fromEntries(keys.map((key) => [key, actual[key]])), expected);
}

/** Asserts that `call` throws an `MpiError` with this code, and returns the error. */
export function assertFails(
  code: MpiError['code'],
  call: () => unknown,
  message?: RegExp,
): MpiError {
  try {
    call();
  } catch (error) {
    if (!(error instanceof MpiError)) throw error;
    assert.equal(error.code, code, `Expected ${code}, got ${error.code}: ${error.message}`);
    if (message) assert.match(error.message, message);
    return error;
  }
  assert.fail(`Expected ${code}, but nothing was thrown by ${call.toString()}`);
}
