/** Gets a signal to the ranks past a launcher that would die of it, as Hydra does of SIGUSR2. */
import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { readText } from '../loader/files.js';
import { launcherArguments } from './command.js';
import type { Installation } from './installations.js';
import { ownProgram } from './own-programs.js';

/** Has a value of its own in each job, by which the job's ranks are found. */
export const JOB_VARIABLE = 'NODE_MPI_JOB';

export interface RunningJob {
  readonly id: string;
  readonly mpi: Installation;
  readonly ranks: number;
  /** The flags that decided where the ranks are. */
  readonly launcherArgs: readonly string[];
}

/** What a rank starts has the same variables, but another parent. */
function isChildOfHydra(pid: string): boolean {
  const parent = /^PPid:\s+(\d+)/m.exec(readText(`/proc/${pid}/status`) ?? '')?.[1];
  return readText(`/proc/${parent ?? ''}/comm`)?.includes('pmi_proxy') ?? false;
}

/** Signals those of a job's ranks on this machine that are wanted, and gives their numbers. */
export function signalLocalRanks(
  id: string,
  signal: string,
  isWanted: (rank: string) => boolean = () => true,
): string[] {
  const signalled: string[] = [];
  for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    if (!isChildOfHydra(pid)) continue;
    const variables = readText(`/proc/${pid}/environ`)?.split('\0') ?? [];
    const rank = variables.find((each) => each.startsWith('PMI_RANK='))?.split('=')[1];
    if (rank === undefined || !variables.includes(`${JOB_VARIABLE}=${id}`)) continue;
    if (!isWanted(rank)) continue;
    try {
      process.kill(Number(pid), signal);
    } catch {
      // It has just ended.
    }
    signalled.push(rank);
  }
  return signalled;
}

/** A second job would empty the files that the first is writing to. */
const OUTPUT_FLAG = /^--?(out|err)file(-pattern)?$/;

/** Ranks on other hosts are reached by a second job, placed like the first, that only signals. */
export function signalRanks({ id, mpi, ranks, launcherArgs }: RunningJob, signal: string): void {
  const done = signalLocalRanks(id, signal);
  if (done.length >= ranks) return;
  const command = [process.execPath, ownProgram('signal-rank'), id, signal, ...done];
  const placing = launcherArgs.filter(
    (arg, at) => !OUTPUT_FLAG.test(arg) && !OUTPUT_FLAG.test(launcherArgs[at - 1] ?? ''),
  );
  spawn(mpi.launcher, launcherArguments(mpi, [{ ranks, command }], { launcherArgs: placing }), {
    stdio: ['ignore', 'ignore', 'inherit'],
    // Under Slurm, the first job holds the cores.
    env: { ...process.env, SLURM_OVERLAP: '1' },
  }).on('error', ({ message }) => {
    console.error(`node-mpi: ${signal} did not reach the other hosts: ${message}`);
  });
}
