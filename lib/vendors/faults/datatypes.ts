/** Datatypes, packing and ops. */
import type { Faults } from '../fault.js';

export const DATATYPES = {
  unsignedComparedAsSigned: {
    libraries: [
      { vendor: 'mpich', before: '4.1' },
      { vendor: 'openmpi', before: '5' },
    ],
    problem:
      '`MIN` and `MAX` compare unsigned integers as signed (on Open MPI, only `UNSIGNED_LONG`).',
    handling: 'A [mended op](reference/ops.md#mended-ops), which needs Node on all ranks.',
  },
  smallSumsSaturate: {
    libraries: [{ vendor: 'openmpi' }],
    problem: '8- and 16-bit sums saturate where the processor has AVX, in version 5 as in 4.',
    handling: 'A [mended op](reference/ops.md#mended-ops), which needs Node on all ranks.',
  },
  strideOfMinusOne: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'A stride of -1 bytes is laid out forwards.',
    handling: 'Laid out backwards.',
  },
  externalPairsAbort: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: 'Converting `WCHAR` or a pair type to external32 aborts, or gives nothing.',
    advice: 'It is refused. Use a record of fixed-width types.',
  },
} as const satisfies Faults;
