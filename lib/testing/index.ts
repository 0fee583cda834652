/** `node-mpi/testing`: tests that run on the ranks, and whole jobs from any test runner. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { selectInstallation } from '../jobs/installations.js';
import { typeScriptArguments } from '../jobs/typescript.js';
import { runJob } from './job.js';
import type { JobOptions, JobResult } from './job.js';

export { test } from './cases/declare.js';
export type { TestBody, TestContext, TestOptions } from './cases/declare.js';

export interface RunRanksOptions extends JobOptions {
  /** How many ranks to start. There may be more than cores. */
  readonly ranks: number;
  /** The program's arguments. */
  readonly args?: readonly string[];
  /** Node's own arguments, such as `['--expose-gc']`. */
  readonly execArgv?: readonly string[];
  /**
   * Which MPI: `'mpich'`, `'openmpi'`, `'intel'`, a launcher, or the directory of an installation.
   * The default is the MPI of `NODE_MPI_LIBRARY`, else the first on the PATH.
   */
  readonly mpi?: string;
}

export type RunRanksResult = JobResult;

/** Among Node's arguments, the caller's own way of loading TypeScript. */
const TYPESCRIPT_LOADER = /\b(tsx|ts-node|swc-node|esbuild-register|(strip|transform)-types)\b/;

/**
 * Runs `program`, in JavaScript or TypeScript, on `ranks` ranks of this Node, through `mpiexec`. A job that fails or hangs is a
 * result and not a rejection: at the time limit its processes are killed and `timedOut` is set.
 */
export async function runRanks(
  program: string | URL,
  { ranks, args = [], execArgv = [], mpi, ...options }: RunRanksOptions,
): Promise<RunRanksResult> {
  const path =
    program instanceof URL ? fileURLToPath(program) : resolve(options.cwd ?? '.', program);
  if (!existsSync(path)) throw new Error(`runRanks: there is no program ${path}.`);
  const installation = selectInstallation(mpi, { ...process.env, ...options.env });
  const hasLoader = execArgv.some((arg) => TYPESCRIPT_LOADER.test(arg));
  const hooks = hasLoader ? [] : typeScriptArguments(path);
  const command = [process.execPath, ...hooks, ...execArgv, path, ...args];
  return runJob(installation, [{ ranks, command }], options);
}
