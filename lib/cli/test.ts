/** `node-mpi test`: runs each case of some test files on every rank. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { together } from '../jobs/rank-tools.js';
import { typeScriptArguments } from '../jobs/typescript.js';
import { DEFAULT_CASE_TIMEOUT_MS, nodeForTests, type CaseJob } from '../testing/cases/launch.js';
import {
  isSelected,
  runsAt,
  type DeclaredCase,
  type Selection,
} from '../testing/cases/protocol.js';
import { OUTSIDE_CASES, runCases, type CaseResult } from '../testing/cases/run.js';
import { chooseInstallation } from './choose.js';
import { debuggerFor, JOB_OPTIONS, JOB_USAGE, parsePositive } from './job-options.js';
import { formatJUnit } from './junit.js';
import { findTestFiles } from './test-files.js';
import { formatResult, formatSummary, shortened, titleOf, type Suite } from './test-report.js';
import { UsageError } from './usage.js';

const USAGE = `Usage: node-mpi test [options] [FILES]

Runs each case of the files on every rank. They declare cases with test() of node-mpi/testing.
A folder, by default the current one, stands for the *.ranks.js and *.ranks.ts under it.
The exit code is 1 if a case fails, crashes or hangs.

  -n, --ranks N,N       run each file with each of these numbers of ranks (default: 2)
  -t, --name PATTERN    only the cases whose names match this regular expression
  --timeout MS          when a case counts as hung, unless it says (default: ${DEFAULT_CASE_TIMEOUT_MS})
  --junit FILE.xml      also write the results as JUnit XML
${JOB_USAGE}`;

const OPTIONS = {
  ...JOB_OPTIONS,
  name: { type: 'string', short: 't' },
  timeout: { type: 'string' },
  junit: { type: 'string' },
} as const;

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const SIGNALLED = 128;

function checkPattern(pattern: string | undefined): void {
  try {
    new RegExp(pattern ?? '');
  } catch (error) {
    throw new UsageError(`--name: ${(error as Error).message}`);
  }
}

/** Empties the file at once: an interrupted run must not leave the results of the run before. */
function prepareReport(path: string): void {
  // `--junit a.ranks.ts` must not overwrite a test.
  if (/^$|\.[cm]?[jt]sx?$/.test(path)) {
    throw new UsageError(`--junit needs the name of the XML file to write, not '${path}'.`);
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, '');
}

/** Prints results as they come, and keeps them. */
class Results {
  readonly suites: Suite[] = [];
  private isMidLine = false;

  /** Passes on what the ranks print. */
  readonly onOutput = (stream: 'stdout' | 'stderr', chunk: Buffer): void => {
    process[stream].write(chunk);
    if (stream === 'stdout' && chunk.length > 0) this.isMidLine = chunk.at(-1) !== 0x0a;
  };

  print(text: string): void {
    console.log(this.isMidLine ? `\n${text}` : text);
    this.isMidLine = false;
  }

  /** Begins a suite, and gives the function that adds a result to it. */
  begin(path: string, ranks: number | null): (result: CaseResult) => void {
    const suite: Suite = { file: shortened(path), ranks, results: [] };
    this.suites.push(suite);
    this.print(titleOf(suite));
    return (result) => {
      suite.results.push(result);
      this.print(formatResult(result));
    };
  }
}

async function runFile(
  job: Omit<CaseJob, 'ranks'>,
  sizes: readonly number[],
  selection: Selection,
  results: Results,
): Promise<void> {
  const unrun = { milliseconds: 0, output: '' };
  let declared: readonly DeclaredCase[] | undefined;
  for (const ranks of sizes) {
    const add = results.begin(job.file, ranks);
    declared = await runCases({ ...job, ranks }, selection, add);
    if (declared?.length === 0) {
      const detail = "The file declares no case with test() of 'node-mpi/testing'.";
      return add({ name: OUTSIDE_CASES, state: 'failed', detail, ...unrun });
    }
  }
  const idle = (declared ?? []).filter(
    (each) => isSelected(each, selection) && !sizes.some((size) => runsAt(each, size)),
  );
  if (idle.length === 0) return;
  const add = results.begin(job.file, null);
  const detail = `not for -n ${sizes.join(',')}`;
  for (const { name } of idle) add({ name, state: 'skipped', detail, ...unrun });
}

/** Aborts with the signal's name, so that the job and its directory go before this process does. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ENDING_SIGNALS) process.once(signal, () => controller.abort(signal));
  process.stdout.on('error', () => controller.abort('SIGPIPE'));
  return controller.signal;
}

export async function test(args: readonly string[]): Promise<number> {
  const { values: options, positionals } = parseArgs({
    args: args.map((arg) => (arg === '-np' ? '-n' : arg)),
    options: OPTIONS,
    allowPositionals: true,
  });
  if (options.help) {
    console.log(USAGE);
    return 0;
  }
  const counts = (options.ranks ?? '2').split(',');
  const sizes = [...new Set(counts.map((count) => parsePositive(count, '-n')))];
  const timeout = parsePositive(options.timeout ?? `${DEFAULT_CASE_TIMEOUT_MS}`, '--timeout');
  checkPattern(options.name);
  const files = findTestFiles(positionals).map((file) => ({
    file,
    tools: together(debuggerFor(options, Math.min(...sizes), file)),
  }));
  if (options.junit !== undefined) prepareReport(options.junit);

  const mpi = chooseInstallation(options.mpi);
  const results = new Results();
  const signal = interruption();
  try {
    for (const { file, tools } of files) {
      const execArgv = [...typeScriptArguments(file), ...(options['node-arg'] ?? [])];
      const job = {
        mpi,
        file,
        node: nodeForTests([...tools.execArgv, ...execArgv]),
        env: { ...(options.check && { NODE_MPI_CHECK: '1' }), ...tools.env },
        launcherArgs: options['launcher-arg'],
        timeout,
        isUntimed: options['inspect-rank'] !== undefined,
        signal,
        onOutput: results.onOutput,
      };
      await runFile(job, sizes, { pattern: options.name }, results);
    }
  } catch (error) {
    if (!signal.aborted) throw error;
    return SIGNALLED + constants.signals[signal.reason as NodeJS.Signals];
  }

  const suites = results.suites.filter((suite) => suite.results.length > 0);
  results.print(formatSummary(suites));
  if (options.junit !== undefined) writeFileSync(options.junit, formatJUnit(suites));
  if (suites.length === 0) throw new Error(`no case has a name that matches '${options.name}'.`);
  return suites.some((suite) => suite.results.some(({ state }) => state === 'failed')) ? 1 : 0;
}
