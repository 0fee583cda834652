/** Runs a launcher to its end or to a time limit, and collects what the job printed. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { launcherArguments, libraryEnvironment } from '../jobs/command.js';
import type { JobPart, LaunchOptions } from '../jobs/command.js';
import type { Installation } from '../jobs/installations.js';
import { endWithThisProcess } from './orphans.js';
import { GRACE_MS, killSurvivors, processTree } from './process-tree.js';

export interface JobOptions {
  /** Added to this process's environment. A value of `undefined` removes the variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Milliseconds after which the job is killed. The default is 60,000. */
  readonly timeout?: number;
  /** The directory that the ranks start in. */
  readonly cwd?: string;
  /** More flags for the launcher. */
  readonly launcherArgs?: readonly string[];
  /** Kills the job when aborted. The result then has what was printed, and a non-zero code. */
  readonly signal?: AbortSignal;
}

export interface JobResult {
  /** The launcher's exit code, or 128 plus the signal that ended it. Never 0 for a killed job. */
  readonly code: number;
  /** What all ranks printed, up to 128 MiB of each stream. */
  readonly stdout: string;
  readonly stderr: string;
  /** Whether the job was killed at its time limit. */
  readonly timedOut: boolean;
}

export interface Listener {
  /** Hears the output as it comes. */
  readonly onOutput?: (stream: 'stdout' | 'stderr', chunk: Buffer) => void;
}

const DEFAULT_TIMEOUT_MS = 60_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const OUTPUT_LIMIT_BYTES = 128 * 2 ** 20;
const SIGNALLED = 128;

function collect(stream: Readable): () => string {
  const chunks: Buffer[] = [];
  let bytes = 0;
  stream.on('data', (chunk: Buffer) => {
    if (bytes < OUTPUT_LIMIT_BYTES) chunks.push(chunk.subarray(0, OUTPUT_LIMIT_BYTES - bytes));
    bytes += chunk.length;
  });
  return () => {
    const dropped = bytes - OUTPUT_LIMIT_BYTES;
    const note = dropped > 0 ? `\n[${String(dropped)} more bytes were dropped]\n` : '';
    return Buffer.concat(chunks).toString() + note;
  };
}

function withinGrace(event: Promise<unknown>): Promise<unknown> {
  return Promise.race([event, sleep(GRACE_MS, undefined, { ref: false })]);
}

/** Runs one job made of `parts`, whose ranks are numbered in that order. */
export async function runJob(
  mpi: Installation,
  parts: readonly JobPart[],
  options: JobOptions & LaunchOptions & Listener = {},
): Promise<JobResult> {
  const { env, timeout = DEFAULT_TIMEOUT_MS, cwd, launcherArgs, signal, unbound = true } = options;
  if (typeof timeout !== 'number' || !(timeout > 0)) {
    throw new RangeError(`timeout must be a positive number of ms, not ${String(timeout)}.`);
  }
  signal?.throwIfAborted();
  // Unbound by default: test runners start jobs side by side, and each would take the same cores.
  const launcher = spawn(mpi.launcher, launcherArguments(mpi, parts, { unbound, launcherArgs }), {
    cwd,
    // A signal to this process's group would kill the launcher before its ranks had been found.
    detached: true,
    env: { ...process.env, ...libraryEnvironment(mpi), ...env },
  });
  const { pid } = launcher;
  if (pid === undefined) {
    const [cause] = (await once(launcher, 'error')) as [Error];
    throw new Error(`Could not start ${mpi.launcher} in ${cwd ?? process.cwd()}.`, { cause });
  }
  // Hydra dies of SIGPIPE if it forwards the end of its input to a job that is already over,
  // so the input stays open and empty.
  const stdout = collect(launcher.stdout);
  const stderr = collect(launcher.stderr);
  for (const name of ['stdout', 'stderr'] as const) {
    launcher[name].on('data', (chunk: Buffer) => options.onOutput?.(name, chunk));
  }
  const exited = once(launcher, 'exit');
  const closed = once(launcher, 'close');
  const release = endWithThisProcess(pid);

  const watching = new AbortController();
  const ending = await Promise.race([
    exited.then(() => 'exit' as const),
    sleep(Math.min(timeout, LONGEST_TIMER_MS), 'timeout' as const, { signal: watching.signal }),
    ...(signal ? [once(signal, 'abort', { signal: watching.signal }).then(() => 'abort')] : []),
  ]);
  watching.abort();

  if (ending !== 'exit') {
    const tree = processTree(pid);
    launcher.kill('SIGTERM');
    await withinGrace(exited);
    killSurvivors(tree);
    await exited;
  }
  release();
  // A daemon that a rank left behind would keep the pipes open for ever.
  await withinGrace(closed);
  for (const stream of [launcher.stdin, launcher.stdout, launcher.stderr]) stream.destroy();

  const code = launcher.exitCode ?? SIGNALLED + constants.signals[launcher.signalCode ?? 'SIGKILL'];
  return {
    code: code === 0 && ending !== 'exit' ? SIGNALLED + constants.signals.SIGTERM : code,
    stdout: stdout(),
    stderr: stderr(),
    timedOut: ending === 'timeout',
  };
}
