/** What the launcher tells of the programs in the job. Every rank gets the same answers. */
import { basename } from 'node:path';
import { readText } from '../loader/files.js';
import { detectLauncher } from '../loader/launcher.js';
import { readVariable } from '../loader/variables.js';

const LAUNCHER = /^(mpirun|mpiexec|[op]rterun|prte)\b/;

/** The launcher's command line, if it is an ancestor of this process. */
function launchCommand(): string[] | null {
  for (let pid = process.ppid; pid > 1;) {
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

/** Whether the launcher tells of several programs, not all of which are seen to be Node. */
export function mayHaveOtherLanguages(): boolean {
  const programs = programsLaunched();
  if (programs.length > 1) return !programs.every(runsNode);
  return ['OMPI_NUM_APP_CTX', 'SLURM_HET_SIZE'].some((name) => Number(readVariable(name)) > 1);
}

let isAllNode: boolean | undefined;

/** Whether the launcher shows that every rank of the world runs Node. */
export function isWorldAllNode(): boolean {
  if (isAllNode !== undefined) return isAllNode;
  const programs = programsLaunched();
  const sole = readVariable('OMPI_NUM_APP_CTX') === '1' ? readVariable('OMPI_COMMAND') : null;
  return (isAllNode = (programs.length > 0 && programs.every(runsNode)) || runsNode([sole ?? '']));
}
