/**
 * Finds and kills the descendants of a process. Launchers give ranks process groups and sessions
 * of their own, so a signal to the launcher's group would miss them.
 */
import { readdirSync, readFileSync } from 'node:fs';

/** A process, told by its start time from a later one that reuses its id. */
export interface ProcessIdentity {
  readonly pid: number;
  readonly parent: number;
  readonly started: string;
}

/** Time for a launcher to end its remote ranks and remove its files, and for its pipes to drain. */
export const GRACE_MS = 3000;

// Positions in /proc/<pid>/stat, counted from the field after the command's name.
const PARENT_FIELD = 1;
const START_TIME_FIELD = 19;

export function identify(pid: number): ProcessIdentity | null {
  let stat: string;
  try {
    stat = readFileSync(`/proc/${String(pid)}/stat`, 'latin1');
  } catch {
    return null; // It has ended.
  }
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { pid, parent: Number(fields[PARENT_FIELD]), started: fields[START_TIME_FIELD] ?? '' };
}

/** The process `root` and all that descend from it now. */
export function processTree(root: number): ProcessIdentity[] {
  const all = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((name) => identify(Number(name)) ?? []);
  const tree = all.filter(({ pid }) => pid === root);
  for (const member of tree) tree.push(...all.filter(({ parent }) => parent === member.pid));
  return tree;
}

export function stillExists({ pid, started }: ProcessIdentity): boolean {
  return identify(pid)?.started === started;
}

/** Does nothing if the process has ended in the meantime. */
export function signalProcess({ pid }: ProcessIdentity, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    // EPERM is for a process that has changed its user.
    if (!['ESRCH', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

/** Kills those of `processes` that still run, and whatever they have started since. */
export function killSurvivors(processes: readonly ProcessIdentity[]): void {
  const survivors = processes.filter(stillExists).flatMap(({ pid }) => processTree(pid));
  for (const survivor of survivors) signalProcess(survivor, 'SIGKILL');
}
