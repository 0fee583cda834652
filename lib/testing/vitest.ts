/** `node-mpi/vitest`: shows the cases of a test file as vitest's own tests. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, test } from 'vitest';
import { selectInstallation } from '../jobs/installations.js';
import { typeScriptArguments } from '../jobs/typescript.js';
import { DEFAULT_CASE_TIMEOUT_MS, nodeForTests } from './cases/launch.js';
import { listCases } from './cases/list.js';
import { runsAt } from './cases/protocol.js';
import { declareCases } from './cases/vitest-cases.js';
import type { RunRanksOptions } from './index.js';

export interface DescribeRanksOptions extends Pick<
  RunRanksOptions,
  'mpi' | 'env' | 'cwd' | 'execArgv' | 'launcherArgs'
> {
  /** The size of the job, or one size for each job. */
  readonly ranks: number | readonly number[];
  /** Runs the ranks in checked mode. */
  readonly check?: boolean;
  /** Milliseconds for a case that sets no limit of its own. The default is 30,000. */
  readonly timeout?: number;
}

/**
 * Declares a suite for each number of ranks, with a test for each case that `file` declares through
 * `test` of `node-mpi/testing`. To list them, the file is loaded once outside any job.
 */
export function describeRanks(file: string | URL, options: DescribeRanksOptions): void {
  const { cwd, launcherArgs, execArgv = [], timeout = DEFAULT_CASE_TIMEOUT_MS } = options;
  const sizes = [...new Set([options.ranks].flat())];
  if (sizes.length === 0 || !sizes.every((size) => Number.isSafeInteger(size) && size > 0)) {
    throw new RangeError('describeRanks: ranks must be a positive integer or a list of them.');
  }
  if (typeof timeout !== 'number' || !(timeout > 0)) {
    throw new RangeError(`describeRanks: timeout must be a positive number, not ${timeout}.`);
  }
  const isUrl = file instanceof URL || file.startsWith('file:');
  const path = isUrl ? fileURLToPath(file) : resolve(cwd ?? '.', file);
  if (!existsSync(path)) throw new Error(`describeRanks: there is no file ${path}.`);

  const env = { ...(options.check && { NODE_MPI_CHECK: '1' }), ...options.env };
  const job = {
    mpi: selectInstallation(options.mpi, { ...process.env, ...env }),
    file: path,
    node: nodeForTests([...typeScriptArguments(path), ...execArgv]),
    env,
    cwd,
    launcherArgs,
    timeout,
    onOutput: (stream: 'stdout' | 'stderr', chunk: Buffer) => void process[stream].write(chunk),
  };
  const cases = listCases(job);
  if (cases.length === 0) throw new Error(`describeRanks: ${path} declares no case.`);
  for (const ranks of sizes) {
    const fitting = cases.filter((each) => runsAt(each, ranks));
    if (fitting.length > 0) describe(`-n ${ranks}`, () => declareCases({ ...job, ranks }, fitting));
  }
  for (const each of cases) {
    if (!sizes.some((size) => runsAt(each, size))) test.skip(each.name);
  }
}
