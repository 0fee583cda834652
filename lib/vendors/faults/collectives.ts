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
  loneCollectiveIsReceived: {
    libraries: [{ vendor: 'mpich', before: '4.1' }],
    problem: "On a communicator of one rank, a wildcard receive can take a collective's message.",
    handling: 'Such collectives use a private communicator.',
  },
} as const satisfies Faults;
