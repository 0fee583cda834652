/** Starting and ending a rank. */
import type { Faults } from '../fault.js';

export const LIFECYCLE = {
  locksWhenFunneled: {
    libraries: [{ vendor: 'openmpi', from: '4.1', before: '5' }],
    problem: 'It takes its locks at `MPI_THREAD_FUNNELED`, which slows small messages.',
    handling: 'They are [turned off](reference/environment.md#threads) where that is safe.',
  },
  abortMeetsFinalize: {
    libraries: [{ vendor: 'openmpi', before: '5' }],
    problem: 'After `MPI_Abort`, `mpirun` can hang or crash if other ranks are in `MPI_Finalize`.',
    handling: 'A failing rank exits with its code instead.',
  },
  finalizeStopsAnswering: {
    libraries: [{ vendor: 'mpich', before: '4.1.3' }],
    problem:
      'On UCX, a job that crosses a network often hangs in `MPI_Finalize` ([report](https://github.com/pmodels/mpich/pull/6596)).',
    handling:
      'A Node rank waits for no answer there, and keeps giving its own. Two C ranks can still hang each other.',
  },
  finalizeDropsRequests: {
    libraries: [{ vendor: 'mpich-family' }],
    problem:
      '`MPI_Finalize` stops moving requests that were freed or never waited for, and their peers hang.',
    handling: 'They are [seen through](reference/environment.md#requests-that-are-left) first.',
  },
} as const satisfies Faults;
