/** Files. */
import type { Faults } from '../fault.js';

export const FILES = {
  sievedWriteLosesData: {
    libraries: [{ vendor: 'openmpi', before: '5.0.6' }],
    problem:
      "A collective write through a view with gaps can lose other ranks' data ([report](https://github.com/open-mpi/ompi/issues/12718)).",
    handling: 'Data sieving is [turned off](reference/environment.md#variables).',
  },
  sievedReadMissesData: {
    libraries: [{ vendor: 'openmpi', before: '4.1.5' }],
    problem:
      'A read through a view with gaps can miss data ([report](https://github.com/open-mpi/ompi/issues/10546)).',
    handling: 'Data sieving is [turned off](reference/environment.md#variables).',
  },
} as const satisfies Faults;
