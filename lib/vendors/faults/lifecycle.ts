/** Starting and ending a rank. */
import type { Faults } from '../fault.js';

export const LIFECYCLE = {
  abortMeetsFinalize: {
    libraries: [{ vendor: 'openmpi', before: '5' }],
    problem: 'After `MPI_Abort`, `mpirun` can hang or crash if other ranks are in `MPI_Finalize`.',
    handling: 'A failing rank exits with its code instead.',
  },
} as const satisfies Faults;
