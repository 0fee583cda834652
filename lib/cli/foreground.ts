/** Runs a program in this command's place: same terminal, same signals, same exit code. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import type { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
/** Longer than a launcher takes to end its job. */
const SECOND_INTERRUPT_DELAY_MS = 6000;
const SIGNALLED = 128;

/** Whether Ctrl-C reaches this process's whole group, the child included. */
function ownsTerminal(): boolean {
  const stat = readFileSync('/proc/self/stat', 'latin1');
  const [, , group, , , terminalGroup] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return group === terminalGroup;
}

/** A reader that leaves closes the program's end too, as it would with no filter between them. */
function filterOutput(child: ChildProcess, filter: () => Transform): void {
  for (const name of ['stdout', 'stderr'] as const) {
    const source = child[name];
    if (source === null) continue;
    pipeline(source, filter(), process[name], { end: false }).catch(() => source.destroy());
  }
}

export interface ForegroundOptions {
  /** Makes a stream for each of the program's outputs to pass through. */
  readonly filter?: (() => Transform) | undefined;
  /** Runs in place of passing this signal on. */
  readonly onSigusr2?: (() => void) | undefined;
}

/** Gives the program's exit code, or 128 plus the signal that ended it. */
export async function runInForeground(
  program: string,
  args: readonly string[],
  env: Readonly<Record<string, string>> = {},
  { filter, onSigusr2 }: ForegroundOptions = {},
): Promise<number> {
  const output = filter ? 'pipe' : 'inherit';
  const child = spawn(program, args, {
    stdio: ['inherit', output, output],
    env: { ...process.env, ...env },
  });
  if (filter) filterOutput(child, filter);
  let received: NodeJS.Signals | null = null;
  // Batch systems send these ahead of a time limit, for the ranks to save their work.
  process.on('SIGUSR1', () => child.kill('SIGUSR1'));
  process.on('SIGUSR2', onSigusr2 ?? ((): boolean => child.kill('SIGUSR2')));
  for (const signal of ENDING_SIGNALS) {
    process.on(signal, () => {
      received = signal;
      // A launcher that is interrupted twice quits at once, and may leave its ranks running.
      const delay = signal === 'SIGINT' && ownsTerminal() ? SECOND_INTERRUPT_DELAY_MS : 0;
      setTimeout(() => child.kill(signal), delay).unref();
    });
  }

  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null];
  // Hydra reports success for a job that it was told to end.
  const cause = signal ?? received;
  return code || (cause === null ? 0 : SIGNALLED + constants.signals[cause]);
}
