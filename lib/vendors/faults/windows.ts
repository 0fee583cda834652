/** One-sided communication. */
import type { Faults } from '../fault.js';

export const WINDOWS = {
  pairAccumulateOverruns: {
    libraries: [{ vendor: 'openmpi' }],
    problem: "An accumulate of pairs with padding writes past the library's own buffer.",
    advice: 'It is refused. Use `TWO_INT` or `FLOAT_INT`, or one pair at a time.',
  },
  noWindowComponent: {
    libraries: [{ vendor: 'openmpi' }],
    problem:
      'Where no one-sided component suits the ranks, a new window fails with a bare `MPI_ERR_WIN`.',
    advice: '`OMPI_MCA_osc=sm,ucx`, or on Open MPI 4 `sm,pt2pt`',
  },
  ucxWindowsComplain: {
    libraries: [{ vendor: 'openmpi', from: '5' }],
    problem:
      'Where UCX has no fast network, each new window prints "OSC UCX component priority set inside component query failed". The window works.',
    advice: '`OMPI_MCA_osc=^ucx`',
  },
  rdmaShortcutIsWrong: {
    libraries: [{ vendor: 'openmpi' }],
    problem:
      'Its `rdma` component gets logical ops, unsigned `MIN` and `MAX`, and derived types wrong on one small item.',
    advice: 'These are refused. Use `Win.allocate`.',
  },
  rdmaGarblesBitwiseOps: {
    libraries: [{ vendor: 'openmpi', from: '5' }],
    problem: 'Its `rdma` component gets bitwise ops wrong on one 64-bit element.',
    advice: 'These are refused. Use `Win.allocate`.',
  },
  rdmaFetchesWrongly: {
    libraries: [{ vendor: 'openmpi', before: '5' }],
    problem: 'Its `rdma` component gets `getAccumulate` wrong on long arrays and on derived types.',
    advice: 'Use plain arrays, which go in pieces. Derived types are refused.',
  },
  rdmaWideSwapCrashes: {
    libraries: [{ vendor: 'openmpi', before: '5' }],
    problem: 'Within a host, its `rdma` component crashes in a 64-bit `compareAndSwap`.',
    advice: 'It is refused. Use 32 bits, or `Win.allocate`.',
  },
  allocatePicksRdma: {
    libraries: [{ vendor: 'openmpi' }],
    problem: '`MPI_Win_allocate` may pick the `rdma` component within a host.',
    handling: 'Shared memory is asked for first.',
  },
  windowBaseMisplaced: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: 'On UCX, a window over an array may begin before that array.',
    handling: 'Origins make up for it. With C ranks in the window, the job ends with a report.',
  },
} as const satisfies Faults;
