/** Whole jobs, for tests that look at the exit code and the output. */
import type { JobPart } from '../../lib/jobs/command.js';
import type { Installation } from '../../lib/jobs/installations.js';
import { runJob } from '../../lib/testing/job.js';
import type { JobOptions, JobResult } from '../../lib/testing/job.js';
import { bundle, compileC, pathOf } from './compile.js';
import type { Source } from './compile.js';

export interface Program {
  /** A `.ts`, `.js` or `.c` file. */
  readonly source: Source;
  readonly ranks: number;
  readonly args?: readonly string[];
  /** Node's own arguments. */
  readonly execArgv?: readonly string[];
}

/** Keeps every job on loopback and shared memory, which also spares it the search for fabrics. */
export const LOCAL_ENVIRONMENT: Readonly<Record<string, string>> = {
  HYDRA_IFACE: 'lo',
  UCX_NET_DEVICES: 'lo',
  FI_TCP_IFACE: 'lo',
  FI_SOCKETS_IFACE: 'lo',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_btl: 'self,vader,tcp',
  OMPI_MCA_btl_tcp_if_include: 'lo',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  // Open MPI otherwise sleeps for a second between the signals that end a failed job.
  OMPI_MCA_odls_base_sigkill_timeout: '0',
  // Its ranks write to a terminal, on which console.log would colour numbers.
  NO_COLOR: '1',
};

/** Only for the ranks: a sanitizer would slow the launcher, and report its faults too. */
export function preloaded(command: readonly string[]): readonly string[] {
  const preload = process.env['TEST_PRELOAD'];
  return preload ? ['env', `LD_PRELOAD=${preload}`, ...command] : command;
}

const OUTPUT_TAIL = 4000;

export function outOfTime(
  command: readonly string[],
  { stdout, stderr }: Pick<JobResult, 'stdout' | 'stderr'>,
): Error {
  const output = stdout.slice(-OUTPUT_TAIL) + stderr.slice(-OUTPUT_TAIL);
  return new Error(`This reached its time limit: ${command.join(' ')}\n${output}`);
}

/**
 * Runs commands as one job on this machine. It rejects if the job reaches its time limit, which a
 * test that expects a failure would otherwise take for that failure.
 */
export async function runCommands(
  mpi: Installation,
  parts: readonly JobPart[],
  options: JobOptions = {},
): Promise<JobResult> {
  const env = { ...LOCAL_ENVIRONMENT, ...process.env, ...options.env };
  const node = process.env['TEST_NODE'] ?? process.execPath;
  const prefixed = parts.map(({ ranks, command }) => ({
    ranks,
    command: preloaded(command.map((word) => (word === process.execPath ? node : word))),
  }));
  const result = await runJob(mpi, prefixed, { ...options, env });
  if (result.timedOut) throw outOfTime(parts[0].command, result);
  return result;
}

function partOf(mpi: Installation, { source, ranks, args = [], execArgv = [] }: Program): JobPart {
  const executable = pathOf(source).endsWith('.c')
    ? [compileC(mpi, source)]
    : [process.execPath, '--enable-source-maps', ...execArgv, bundle(source)];
  return { ranks, command: [...executable, ...args] };
}

/** Runs C and Node programs as one job. Ranks are numbered in the order of `programs`. */
export function runMixed(
  mpi: Installation,
  programs: readonly Program[],
  options?: JobOptions,
): Promise<JobResult> {
  const parts = programs.map((program) => partOf(mpi, program));
  const hasC = programs.some(({ source }) => pathOf(source).endsWith('.c'));
  // Checked mode needs Node on every rank.
  const env = hasC ? { NODE_MPI_CHECK: undefined, ...options?.env } : options?.env;
  return runCommands(mpi, parts, { ...options, env });
}

/** Runs one program, in TypeScript, JavaScript or C, on every rank. */
export function runProgram(
  mpi: Installation,
  source: Source,
  options: Omit<Program, 'source'> & JobOptions,
): Promise<JobResult> {
  return runMixed(mpi, [{ source, ...options }], options);
}
