/** Finding, loading and building against a library. */
import type { Faults } from '../fault.js';

export const LOADING = {
  ucxTakesHeapAndSignal: {
    libraries: [{ vendor: 'mpich', before: '4.1' }],
    problem: 'Loading UCX 1.13 can free a live page of the heap, and it takes `SIGSEGV` from V8.',
    handling: '[Both are guarded](reference/environment.md#variables).',
  },
  ucxPatchesNodeOnArm: {
    libraries: [{ vendor: 'mpich-family' }, { vendor: 'openmpi' }],
    problem: "On arm64, UCX's memory hooks overwrite code of Node's, which then crashes.",
    handling: '`UCX_MEM_EVENTS=no` is set there, so UCX has no registration cache.',
  },
  spinsWhenCrowded: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: 'It spins with more ranks than cores.',
    handling: 'Waiting ranks [yield](reference/environment.md#more-ranks-than-cores).',
  },
  trustsHandleNumbers: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: 'Through the standard ABI, `MPI_Comm_fromint` takes any number for a handle.',
    handling: '`f2c()` refuses a number that no such object can have.',
  },
  keepsDraftAbi: {
    libraries: [{ vendor: 'intel' }],
    problem:
      'Its `libmpi_abi.so` numbers the error handlers, the modes of seeking and three attributes otherwise than MPI 5.0, so that `MPI_ERRORS_RETURN` aborts.',
    handling: 'That is detected, and its numbers are used.',
  },
  runtimeWithoutHeaders: {
    libraries: [{ vendor: 'intel' }],
    problem: "PyPI's `impi-rt` has no headers and no `mpicc`.",
    advice: 'Use the packed `mpich.node`, or build against MPICH.',
  },
} as const satisfies Faults;
