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
  shortPathsOnly: {
    libraries: [{ vendor: 'openmpi', before: '5' }],
    problem: 'A path of more than 235 bytes overruns a buffer.',
    advice: 'It is refused. Use a relative path.',
  },
  colonNamesFileSystem: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: "What stands before a path's first colon is taken for a kind of file system.",
    handling: 'Only known kinds, such as `lustre:`, are.',
  },
  external32OnlyBlocking: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: 'Nonblocking accesses and `readOrdered` do not convert to external32.',
    advice: 'Use the blocking `At` forms. The collective ones among those are refused.',
  },
  externalPairsAbort: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: 'Converting a pair type to external32 in a file aborts, or gives nothing.',
    advice: 'It is refused. Use a record of fixed-width types.',
  },
  bufferTypeMisplaced: {
    libraries: [{ vendor: 'mpich-family' }],
    problem:
      'An access misplaces a buffer whose type does not start at byte 0 ([when](reference/files.md#limits-of-the-libraries)).',
    advice: "It is refused. Use the buffer's `offset`.",
  },
  backgroundReadNeverEnds: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'A nonblocking read that meets the end of the file never ends.',
    handling: 'It is cut to what the file holds, or made at once.',
  },
  convertedReadPastEnd: {
    libraries: [{ vendor: 'openmpi' }],
    problem:
      "A rank's own read in external32 that meets the end of the file overwrites the rest of the buffer. In version 5 it never ends.",
    handling: 'It is read as bytes, and converted afterwards.',
  },
  peekFreesFileRequest: {
    libraries: [{ vendor: 'mpich', from: '4.2' }],
    problem:
      "Once `MPI_Request_get_status` has found a file's request complete, `MPI_Test` fails on it with `MPI_ERR_INTERN`.",
    handling: 'Such requests are only tested.',
  },
  readPastEndLooksFull: {
    libraries: [{ vendor: 'mpich-family' }],
    problem:
      'A read that meets the end of the file reports a full count, and fills the rest with stray bytes, if it is collective or the view or buffer has gaps.',
    handling:
      'The count is [worked out](reference/files.md#limits-of-the-libraries), and the rest restored.',
  },
  collectiveReadLooksFull: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'A collective read that meets the end of the file may report a full count.',
    handling: 'The count is [worked out](reference/files.md#limits-of-the-libraries).',
  },
  failedWriteKeepsLock: {
    libraries: [{ vendor: 'mpich-family' }],
    problem:
      'A write with gaps that fails leaves its part of the file locked, and other ranks wait.',
    handling: 'The lock is released.',
  },
  failedWriteLooksShort: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'A failed write is reported as a short one, or as a success.',
    handling: 'It throws.',
  },
  failedBackgroundWrite: {
    libraries: [{ vendor: 'openmpi' }, { vendor: 'mpich-family' }],
    problem: 'A nonblocking write that fails makes MPICH wait for ever, and Open MPI crash.',
    handling: 'One that [may fail](reference/files.md#limits-of-the-libraries) is made at once.',
  },
  fileStatusLooksCancelled: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'The status of a nonblocking access leaves unset whether it was cancelled.',
    handling: 'Only that of a send or a receive is asked.',
  },
  fileHintsNotUpdated: {
    libraries: [{ vendor: 'openmpi' }],
    problem: "A file's `getInfo()` shows only the hints that were given to `open`.",
    advice: 'Give hints to `open`.',
  },
} as const satisfies Faults;
