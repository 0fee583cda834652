/** What the launchers do with a job. */
import type { Faults } from '../fault.js';

export const LAUNCHING = {
  wrapperLosesConnection: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: "`mpirun npx ...` and `mpirun tsx ...` lose the launcher's connection.",
    advice: '`node-mpi run`, or `mpirun node --import tsx app.ts`',
  },
  overlooksEarlyExit: {
    libraries: [{ vendor: 'mpich-family' }],
    problem:
      'Its launcher overlooks a process that exits before `init()` (on Intel MPI, also one that is killed), and the other ranks wait.',
    advice: 'Call `init()` first.',
  },
  refusesRootAndCrowds: {
    libraries: [{ vendor: 'openmpi' }],
    problem: 'It refuses to run as root, or on more ranks than cores.',
    advice: '`node-mpi run`, or `--allow-run-as-root --oversubscribe`',
  },
  bindsToOneCore: {
    libraries: [{ vendor: 'openmpi' }],
    problem: "It binds one or two ranks to a core each, with V8's threads and your workers.",
    advice: 'See [binding](clusters.md#binding-and-memory).',
  },
  reordersPath: {
    libraries: [{ vendor: 'openmpi', before: '5' }],
    problem:
      "Started by its full path, the launcher puts its own folder first on the ranks' `PATH`. If that is `/usr/bin`, their subprocesses get the system's `node` or `python3`.",
    handling: '`node-mpi run` and `runRanks` pass `--noprefix` to a launcher in `/usr/bin`.',
  },
  tagsLoseLines: {
    libraries: [{ vendor: 'openmpi', before: '5' }],
    problem: '`mpirun --tag-output` drops output when hundreds of short lines come at once.',
    advice:
      "`node-mpi run --tag-output`, which keeps all that JavaScript prints. A subprocess's or C code's lines can still be lost.",
  },
  diesOfUserSignal: {
    libraries: [{ vendor: 'mpich-family' }],
    problem: 'Its launcher dies of `SIGUSR2`, and the job with it.',
    advice: 'Send it to `node-mpi run`, which [signals the ranks](clusters.md#signals) itself.',
  },
  interruptedJobSucceeds: {
    libraries: [{ vendor: 'mpich', before: '4.1' }],
    problem: 'Its launcher can exit with 0 when a signal such as `SIGTERM` has ended the job.',
    advice: '`node-mpi run`, which exits with 128 plus the signal',
  },
  largeInputIsLost: {
    libraries: [{ vendor: 'mpich-family' }],
    problem:
      'More standard input than a pipe holds (64 KiB) can end the job, or on Intel MPI hang it.',
    advice: "Pass the file's name, and read it on rank 0.",
  },
  outputIsTerminal: {
    libraries: [{ vendor: 'openmpi' }],
    problem:
      "A rank's standard output is a terminal even when the job's is a file, so `console.log` adds colour codes to numbers and objects.",
    advice: 'Print strings, or set `NO_COLOR=1`.',
  },
} as const satisfies Faults;
