/** Keeps a result that has overflowed from being printed as if it were the answer. */
import { UsageError } from './options.js';

/** Throws unless every one of `values`, which are `what`, is finite. */
export function checkFinite(what: string, values: Iterable<number>): void {
  for (const value of values) {
    if (Number.isFinite(value)) continue;
    throw new UsageError(`${what} gives ${value}: the numbers are beyond the range of a double`);
  }
}
