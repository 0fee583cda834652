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
  idupTakesCollectives: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'A pending `idup` can match a later nonblocking collective on its communicator.',
    handling: 'That collective is held back, and starts by itself once the copy is made.',
  },
  leadersMatchByTagAlone: {
    libraries: [{ vendor: 'mpich', from: '5' }],
    problem:
      '`MPI_Intercomm_create` takes any leader with the same tag for the one that was named, and crashes if two call at once.',
    advice:
      'Give each pair of groups a tag of its own. That is done for you where the launcher shows that all ranks are Node, on one host.',
  },
  noHardwareSplit: {
    libraries: [
      { vendor: 'openmpi', before: '5' },
      { vendor: 'mpich', before: '4' },
    ],
    problem: "`splitType` has no `'hwGuided'` and no `'hwUnguided'`.",
    advice: "Use `'shared'`, or a later version.",
  },
  noResourceSplit: {
    libraries: [{ vendor: 'openmpi' }, { vendor: 'mpich', before: '4.2' }, { vendor: 'intel' }],
    problem: "`splitType` has no `'resourceGuided'`.",
    advice: "Use `'hwGuided'`.",
  },
  freeWithReceivePending: {
    libraries: [{ vendor: 'intel' }],
    problem: 'Freeing a communicator while a receive on it is pending can crash.',
    advice: 'Complete or cancel the receive first.',
  },
  earlyIntercommMessageLost: {
    libraries: [{ vendor: 'intel' }],
    problem:
      'A message on a new intercommunicator is lost if it reaches a rank of the same host that is still making it.',
    advice:
      'Call `barrier()` on an older communicator first, [unless node-mpi waits](reference/communicators.md#intercommunicators).',
  },
  universeSizeNeedsLauncher: {
    libraries: [{ vendor: 'mpich' }],
    problem:
      'Asking for `MPI_UNIVERSE_SIZE` in a process that was started by hand runs the first `mpiexec` on the path, and hangs if that belongs to another library.',
    handling: '`universeSize` is `null` there.',
  },
  mapsRanksBeyondTopology: {
    libraries: [{ vendor: 'openmpi' }],
    problem: '`cartMap` and `graphMap` give a place to a rank that is beyond the grid or graph.',
    handling: 'That rank gets `null`.',
  },
  emptySubgridOnOneRank: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: '`sub` with no dimension kept gives a grid to one process only.',
    handling: 'Each process gets one.',
  },
} as const satisfies Faults;
