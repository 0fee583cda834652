/**
 * Whether to mend the integer ops that the library gets wrong: see native/vendors/mended_ops.h. A
 * library picks its algorithm by the op, so a rank that mends and one that does not may hang. All
 * ranks must therefore come to the same answer, without a message.
 */
import { basename } from 'node:path';
import { native, onAttach } from '../core/addon.js';
import { readText } from '../loader/files.js';
import { detectLauncher } from '../loader/launcher.js';
import { readSwitch, readVariable } from '../loader/variables.js';

declare module '../core/addon.js' {
  interface Addon {
    /** `warning`, unless empty, is printed when a wrong op is first used. */
    stopMending(warning: string): void;
  }
}

const WARNING =
  'node-mpi: this MPI library gets some integer reductions wrong (small sums that overflow, or ' +
  'MIN and MAX of large unsigned numbers), and they are not mended in a job of several programs. ' +
  'Set NODE_MPI_MEND_OPS=1 if every rank is Node, or 0 to silence this.';

const LAUNCHER = /^(mpirun|mpiexec|[op]rterun|prte)\b/;

/** The launcher's command line, if it is an ancestor of this process. */
function launchCommand(): string[] | null {
  for (let pid = process.ppid; pid > 1; ) {
    const [, name, parent] = /\((.*)\) \S (\d+)/s.exec(readText(`/proc/${pid}/stat`) ?? '') ?? [];
    if (LAUNCHER.test(name ?? '')) return readText(`/proc/${pid}/cmdline`)?.split('\0') ?? null;
    pid = Number(parent);
  }
  return null;
}

/** The words of each program that the launcher was given. Only on one host do all ranks see them. */
function programsLaunched(): string[][] {
  const launcher = detectLauncher();
  if (launcher === null || launcher.size === 1 || launcher.size !== launcher.localSize) return [];
  const programs: string[][] = [[]];
  for (const word of launchCommand() ?? []) {
    if (word === ':') programs.push([]);
    else programs[programs.length - 1].push(word);
  }
  return programs;
}

const runsNode = (words: string[]): boolean =>
  words.some((word) => /^node(js)?$/.test(basename(word)));

function mayHaveOtherLanguages(): boolean {
  const programs = programsLaunched();
  if (programs.length > 1) return !programs.every(runsNode);
  return ['OMPI_NUM_APP_CTX', 'SLURM_HET_SIZE'].some((name) => Number(readVariable(name)) > 1);
}

onAttach(() => {
  const asked = readSwitch('NODE_MPI_MEND_OPS');
  if (asked === false) native.stopMending('');
  else if (asked === null && mayHaveOtherLanguages()) native.stopMending(WARNING);
});
