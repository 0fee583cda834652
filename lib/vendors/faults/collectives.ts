/** Collective operations. */
import type { Faults } from '../fault.js';

export const COLLECTIVES = {
  largeNonblockingBcast: {
    libraries: [{ vendor: 'mpich', before: '4.1' }],
    problem: '`ibcast` and `bcastInit` fail from 2 GiB up, and so are refused.',
    advice: 'Use `bcast`.',
  },
  longBcastHangs: {
    libraries: [{ vendor: 'mpich', from: '5' }],
    problem:
      "A `bcast` longer than a rank's buffer fails there, and the job may then hang if the error is caught.",
    advice: 'Let that error end the job.',
  },
  longCollectiveOverruns: {
    libraries: [{ vendor: 'openmpi' }],
    problem:
      'A collective overruns a buffer that is shorter than what another rank sends. Some, such as `gather`, hang instead.',
    advice:
      'Such a truncation [ends the job](reference/buffers.md#open-mpi-and-short-receive-buffers). Checked mode finds it.',
  },
  collectivesMisplaceItems: {
    libraries: [{ vendor: 'intel' }],
    problem:
      'A blocking `gather` or `allgather` with a derived type, such as a column, can put items in the wrong place, also outside the buffer.',
    handling:
      'The blocking collectives of equal blocks go through a packed copy for such a type. A block above 2 GiB does not: give it a plain type.',
  },
  emptyBlockHangs: {
    libraries: [{ vendor: 'openmpi' }],
    problem:
      'A v or w form can hang on a block of a type with no data, which only one side takes for empty.',
    handling: 'Such a block gets a count of 0.',
  },
  loneBlockMisplaced: {
    libraries: [{ vendor: 'mpich' }, { vendor: 'openmpi' }],
    problem:
      "On one rank, MPICH's `MPI_Iallgatherv` ignores the displacement, and Open MPI's `MPI_Alltoallw` multiplies it by the extent.",
    handling: 'The displacement goes into the address.',
  },
  neighborCountsMisread: {
    libraries: [{ vendor: 'mpich', before: '4.1' }],
    problem: '`MPI_Neighbor_alltoallw` misreads its counts if the in- and out-degree differ.',
    handling: 'Its large-count form is called.',
  },
  ibcastBetweenGroupsLost: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: "`MPI_Ibcast` loses the data between groups, unless the root is its group's rank 0.",
    handling:
      'For any other root, `ibcast` and `bcastInit` scatter one block to all, which needs Node on all ranks.',
  },
  reduceScatterIgnoresPadding: {
    libraries: [{ vendor: 'mpich-family' }],
    problem:
      'With an op that is not commutative, `reduceScatter` and `reduceScatterBlock` step through a type with padding by its true extent, and so are refused.',
    advice: 'Use `reduce` and then `scatter`.',
  },
  unevenBcastHangs: {
    libraries: [{ vendor: 'intel' }],
    problem: "A `bcast` hangs if one rank's buffer is much shorter or longer than the root's.",
    advice: 'Give every rank the same length. [Checked mode](debugging.md) finds the call.',
  },
  loneCollectiveIsReceived: {
    libraries: [{ vendor: 'mpich', before: '4.1' }],
    problem: "On a communicator of one rank, a wildcard receive can take a collective's message.",
    handling: 'Such collectives use a private communicator.',
  },
} as const satisfies Faults;
