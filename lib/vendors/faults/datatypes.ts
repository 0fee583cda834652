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
    handling: 'A [mended op](reference/ops.md#mended-ops), unless the job has other programs.',
  },
  smallSumsSaturate: {
    libraries: [{ vendor: 'openmpi' }],
    problem: '8- and 16-bit sums saturate where the processor has AVX, in version 5 as in 4.',
    handling: 'A [mended op](reference/ops.md#mended-ops), unless the job has other programs.',
  },
  strideOfMinusOne: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'A stride of -1 bytes is laid out forwards.',
    handling: 'Laid out backwards.',
  },
  emptyTypeMisread: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'A message that arrives before a receive of a type with no data is unpacked wrongly.',
    handling: 'The library is given 0 bytes in place of such a type.',
  },
  emptyMemberMisleads: {
    libraries: [{ vendor: 'openmpi' }, { vendor: 'mpich-family' }],
    problem:
      'A struct with a member that holds no data can crash MPICH, and have its items misplaced by Open MPI.',
    handling: 'It is built without that member, and given the same bounds.',
  },
  backwardRepeatsMisplaced: {
    libraries: [{ vendor: 'mpich-family' }],
    problem:
      'A type built on one whose extent is zero or negative can be read and written outside its bounds.',
    handling: 'It is built with strides in bytes, and given the same bounds.',
  },
  overlappingBlocksJoined: {
    libraries: [{ vendor: 'intel' }],
    problem:
      'Blocks of one type that overlap, indexed or in a struct, can be sent as one run, which reads past their end.',
    handling: 'The type is built as a struct of unlike members.',
  },
  externalSizesWrong: {
    libraries: [{ vendor: 'openmpi' }, { vendor: 'mpich-family' }],
    problem:
      '`MPI_Pack_external` gives some of `LONG`, `WCHAR` and the pair types the wrong size, or aborts on them.',
    handling: 'The numbers are converted by node-mpi.',
  },
} as const satisfies Faults;
