/** Tells what started this process, from the variables that each launcher sets. */
import type { Abi } from './distributions.js';
import { readLink, readText } from './files.js';

export interface Launcher {
  /** For messages. */
  readonly name: string;
  /** Whether it is Slurm's `srun`, which speaks a PMI only when told to. */
  readonly isSlurm: boolean;
  /** The ABI of the libraries that it most likely suits. */
  readonly abi: Abi | null;
  /** The number of ranks that it started. */
  readonly size: number | null;
  /** The number of those on this machine. */
  readonly localSize: number | null;
}

type Environment = Readonly<Record<string, string | undefined>>;

function count(...values: (string | undefined)[]): number | null {
  const number = Number(values.find((value) => value !== undefined));
  return Number.isInteger(number) && number > 0 ? number : null;
}

/** Slurm lists the tasks on each node like `4(x2),3`. */
function slurmLocalSize(env: Environment): number | null {
  let node = Number(env['SLURM_NODEID'] ?? 0);
  for (const run of env['SLURM_STEP_TASKS_PER_NODE']?.split(',') ?? []) {
    const [tasks, nodes = '1'] = run.match(/\d+/g) ?? [];
    node -= Number(nodes);
    if (node < 0) return count(tasks);
  }
  return null;
}

/** The shell of `srun --pty` passes on the variables of its whole step to what is typed there. */
function isAtSlurmTerminal(env: Environment): boolean {
  const input = env['SLURM_PTY_PORT'] === undefined ? null : readLink('/proc/self/fd/0');
  return input?.startsWith('/dev/pts/') ?? false;
}

function abiOfProtocol(env: Environment): Abi | null {
  if (env['PMI_RANK'] !== undefined) return 'mpich';
  return env['PMIX_RANK'] === undefined ? null : 'openmpi';
}

/** `null` for a process that was started by hand. An `mpirun` inside a Slurm step wins over it. */
export function detectLauncher(env: Environment = process.env): Launcher | null {
  if (env['OMPI_COMM_WORLD_SIZE'] !== undefined) {
    return {
      name: "Open MPI's mpirun",
      isSlurm: false,
      abi: 'openmpi',
      size: count(env['OMPI_COMM_WORLD_SIZE']),
      localSize: count(env['OMPI_COMM_WORLD_LOCAL_SIZE']),
    };
  }
  if (env['MPI_LOCALNRANKS'] !== undefined) {
    return {
      name: `${env['I_MPI_HYDRA_UUID'] === undefined ? 'MPICH' : 'Intel MPI'}'s mpirun`,
      isSlurm: false,
      abi: 'mpich',
      size: count(env['PMI_SIZE']),
      localSize: count(env['MPI_LOCALNRANKS']),
    };
  }
  const abi = abiOfProtocol(env);
  if (env['SLURM_STEP_NUM_TASKS'] !== undefined) {
    const slurm = { name: "Slurm's srun", isSlurm: true, abi };
    if (abi === null && isAtSlurmTerminal(env)) return { ...slurm, size: 1, localSize: 1 };
    const size = count(env['PMI_SIZE'], env['SLURM_STEP_NUM_TASKS']);
    return { ...slurm, size, localSize: slurmLocalSize(env) };
  }
  if (abi === null) return null;
  return {
    name: 'the launcher',
    isSlurm: false,
    abi,
    size: count(env['PMI_SIZE']),
    localSize: count(
      env['PMI_LOCAL_SIZE'],
      env['MV2_COMM_WORLD_LOCAL_SIZE'],
      env['PALS_LOCAL_SIZE'],
    ),
  };
}

/** The launcher's process on this machine. */
export interface Daemon {
  readonly pid: number;
  /** Path of its executable, if this user may know it. */
  readonly executable: string | null;
}

const DAEMON_NAME =
  /^(hydra_pmi_proxy|pmi_proxy|[op]rte(d|run)?|mpirun|mpiexec|slurmstepd|palsd)\b/;

/** Looks up the line of parents: a rank may have been started through a script. */
export function findDaemon(): Daemon | null {
  for (let pid = process.ppid; pid > 0;) {
    const [, name, parent] = /\((.*)\) \S (\d+)/s.exec(readText(`/proc/${pid}/stat`) ?? '') ?? [];
    if (DAEMON_NAME.test(name ?? '')) return { pid, executable: readLink(`/proc/${pid}/exe`) };
    pid = Number(parent);
  }
  return null;
}
