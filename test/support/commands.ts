/** Commands that start jobs of their own, such as `node-mpi run` or a launcher. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'vitest';
import { GRACE_MS, killSurvivors, processTree } from '../../lib/testing/process-tree.js';
import { LOCAL_ENVIRONMENT, outOfTime } from './jobs.js';

export interface Outcome {
  /** `null` if a signal ended the command, or it could not be started. */
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface CommandOptions {
  cwd?: string;
  env?: Record<string, string | undefined>;
  timeout?: number;
}

/**
 * Starts a command. A failure is an outcome. Reaching the time limit is a rejection, since a
 * launcher that is told to stop may exit with 0.
 */
export function start([program, ...args]: string[], options: CommandOptions = {}) {
  const { cwd, timeout = 120_000 } = options;
  const env = { ...LOCAL_ENVIRONMENT, ...process.env, ...options.env };
  const child = spawn(program, args, { cwd, env });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => (output[name] += text));
  }

  let timedOut = false;
  let timer = setTimeout(() => {
    timedOut = true;
    const tree = processTree(child.pid as number);
    child.kill();
    timer = setTimeout(() => {
      killSurvivors(tree);
      child.stdout.destroy();
      child.stderr.destroy();
    }, GRACE_MS);
    child.once('close', () => killSurvivors(tree));
  }, timeout);

  const outcome = once(child, 'close')
    .then(
      ([code]): Outcome => {
        if (timedOut) throw outOfTime([program, ...args], output);
        return { code, ...output };
      },
      (error: Error): Outcome => ({ code: null, stdout: '', stderr: error.message }),
    )
    .finally(() => clearTimeout(timer));
  return { child, outcome };
}

export function attempt(command: string[], options?: CommandOptions): Promise<Outcome> {
  return start(command, options).outcome;
}

/** The output of a command that must succeed. */
export async function succeed(command: string[], options?: CommandOptions): Promise<string> {
  const { code, stdout, stderr } = await attempt(command, options);
  expect(code, `${command.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}
