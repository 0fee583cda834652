/** Spawning, connecting, sessions and fault tolerance. */
import type { Faults } from '../fault.js';

export const PROCESSES = {
  cannotConnect: {
    libraries: [{ vendor: 'mpich', before: '4.1' }],
    problem: "On UCX it can't spawn or connect processes.",
    advice: 'Use MPICH 5 or Open MPI.',
  },
  missingProgramHangsSpawn: {
    libraries: [{ vendor: 'mpich' }],
    problem: 'Spawning a missing executable with a `host` or `wdir` hint hangs.',
    advice: 'Check the path first.',
  },
  noSessions: {
    libraries: [
      { vendor: 'openmpi', before: '5' },
      { vendor: 'mpich', before: '4' },
    ],
    problem: 'It has no sessions.',
    advice: 'Use a later version.',
  },
  spawningIsOff: {
    libraries: [{ vendor: 'intel' }],
    problem: 'Spawning is off by default.',
    advice: '`I_MPI_SPAWN=on`',
  },
  disconnectAfterMatchedProbe: {
    libraries: [{ vendor: 'intel' }],
    problem:
      '`disconnect()` crashes after a matched probe on that communicator, which receiving an object makes.',
    advice: '`free()` it.',
  },
} as const satisfies Faults;
