/** Point-to-point messages and requests. */
import type { Faults } from '../fault.js';

export const MESSAGES = {
  noPartitionedMessages: {
    libraries: [{ vendor: 'openmpi', before: '5' }],
    problem: 'It has no partitioned messages.',
    advice: 'Use version 5.',
  },
  partitionedNeedsAllRanks: {
    libraries: [{ vendor: 'openmpi', from: '5' }],
    problem: 'A partitioned message hangs unless every rank of the world has set one up.',
    advice: 'Set one up on each rank.',
  },
  selfMessageCutSilently: {
    libraries: [{ vendor: 'openmpi', before: '5' }],
    problem:
      'A small message from a rank to itself is cut short with no error, if its receive was posted first and is too short.',
    advice: 'Size the buffer, or probe.',
  },
  emptyReceiveCutSilently: {
    libraries: [{ vendor: 'intel' }],
    problem:
      'A small message to an empty receive buffer, or a small `bcast` to a short one, is cut with no error.',
    advice: 'Size the buffer, or probe.',
  },
  earlyMessageCutSilently: {
    libraries: [{ vendor: 'intel' }],
    problem:
      'A message of more than about 16 KiB can be cut with no error, if it arrives before a receive that is too short.',
    advice: 'Size the buffer, or probe. [Checked mode](debugging.md) finds it.',
  },
  refusedBsendBlocksRank: {
    libraries: [{ vendor: 'openmpi' }],
    problem:
      'After a buffered send is refused for lack of room, no later message to that rank may arrive.',
    advice: "Don't catch that `MPI_ERR_BUFFER` and go on.",
  },
  longMessageOverruns: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'A large message overruns a receive buffer that is too short.',
    handling:
      '[Every receive is guarded](reference/buffers.md#open-mpi-and-short-receive-buffers).',
  },
  truncationOnlyInCount: {
    libraries: [{ vendor: 'mpich', from: '4.3' }],
    problem:
      'A small message that arrives before its receive is cut with no error, if the buffer is too short.',
    handling: 'Its length is checked, and the receive fails with `MPI_ERR_TRUNCATE`.',
  },
  fewRequests: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: 'It aborts when a process has about 262,000 requests, counting unreceived messages.',
    handling: 'A request beyond 260,000 is [refused](reference/requests.md#limits).',
  },
  sendsOvertake: {
    libraries: [{ vendor: 'openmpi' }],
    problem:
      'It numbers messages in 16 bits, and lets small ones pass those that it has queued: in a flood they arrive out of order.',
    handling: 'Sends are [paced](reference/requests.md#limits).',
  },
  waitallHangsAfterFailure: {
    libraries: [{ vendor: 'openmpi' }],
    problem: '`MPI_Waitall` never returns if one of the requests has already failed.',
    handling: 'It waits for one after another.',
  },
  batchesDropInterrupted: {
    libraries: [{ vendor: 'openmpi', from: '5' }],
    problem:
      'Under fault tolerance, `MPI_Waitsome` loses receives that a death has interrupted, and one that completes later keeps its error.',
    handling: 'It tests one after another, and asks whether each has completed.',
  },
  isendrecvUnusable: {
    libraries: [{ vendor: 'openmpi', before: '5' }, { vendor: 'mpich-family' }],
    problem: '`MPI_Isendrecv` is missing, or leaves the status unset.',
    handling: 'A send and a receive.',
  },
  procNullRequestStatus: {
    libraries: [{ vendor: 'mpich', before: '4.1' }],
    problem:
      'Requests with `PROC_NULL` get the wrong status, and persistent ones are taken for inactive.',
    handling: 'They never reach the library.',
  },
  noScopedBuffers: {
    libraries: [
      { vendor: 'openmpi', before: '6' },
      { vendor: 'mpich', before: '4.2' },
    ],
    problem: 'It predates MPI 4.1, and has no send buffer for one communicator or session.',
    advice: 'Use `bufferAttach()`.',
  },
} as const satisfies Faults;
