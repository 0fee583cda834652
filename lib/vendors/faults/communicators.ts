/** Communicators and topologies. */
import type { Faults } from '../fault.js';

export const COMMUNICATORS = {
  fewCommunicators: {
    libraries: [{ vendor: 'mpich' }],
    problem: 'A process has about 2,000 communicators.',
    advice: '`free()` them.',
  },
  twinNeighborsSwapped: {
    libraries: [{ vendor: 'mpich-family' }, { vendor: 'openmpi' }],
    problem:
      'In most versions, neighbourhood all-to-alls mix up blocks where both neighbours are one rank.',
    handling: "The blocks are put in the standard's order.",
  },
} as const satisfies Faults;
