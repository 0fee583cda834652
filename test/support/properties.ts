/** Property tests across ranks. */
import fc from 'fast-check';
import { note } from './ranks.js';

const SEED = Number(process.env['TEST_SEED'] ?? 1);
const EFFORT = Number(process.env['TEST_EFFORT'] ?? 1);

/**
 * Checks `runs` examples. One seed gives every rank the same ones. A failing example is not
 * shrunk, since only the ranks that saw it fail would go on to try smaller ones.
 */
export function forAll<T>(
  examples: fc.Arbitrary<T>,
  runs: number,
  check: (example: T) => void,
): void {
  const property = fc.property(examples, (example) => {
    note(`Example: ${fc.stringify(example)}`);
    check(example);
  });
  fc.assert(property, { seed: SEED, numRuns: runs * EFFORT, endOnFailure: true });
}

/** A list of exactly `length` items. */
export function listOf<T>(item: fc.Arbitrary<T>, length: number): fc.Arbitrary<T[]> {
  return fc.array(item, { minLength: length, maxLength: length });
}
