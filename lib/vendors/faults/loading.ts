/** Finding, loading and building against a library. */
import type { Faults } from '../fault.js';

export const LOADING = {
  ucxTakesHeapAndSignal: {
    libraries: [{ vendor: 'mpich', before: '4.1' }],
    problem: 'Loading UCX 1.13 can free a live page of the heap, and it takes `SIGSEGV` from V8.',
    handling: '[Both are guarded](reference/environment.md#variables).',
  },
  spinsWhenCrowded: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: 'It spins with more ranks than cores.',
    handling: 'Waiting ranks [yield](reference/environment.md#more-ranks-than-cores).',
  },
  runtimeWithoutHeaders: {
    libraries: [{ vendor: 'intel' }],
    problem: "PyPI's `impi-rt` has no headers and no `mpicc`.",
    advice: 'Use the packed `mpich.node`, or build against MPICH.',
  },
} as const satisfies Faults;
