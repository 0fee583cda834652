/** One-sided communication. */
import type { Faults } from '../fault.js';

export const WINDOWS = {
  pairAccumulateOverruns: {
    libraries: [{ vendor: 'openmpi' }],
    problem: "An accumulate of pairs with padding writes past the library's own buffer.",
    advice: 'It is refused. Use `TWO_INT` or `FLOAT_INT`, or one pair at a time.',
  },
} as const satisfies Faults;
