// Running the steps of a script.
import { spawnSync } from 'node:child_process';
import { root } from './addons.js';

/**
 * Runs a program in the package's folder with its output shown, and throws unless it succeeds.
 * @param {string[]} command
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run([program, ...args], options = {}) {
  const { status, signal, error, stdout, stderr } = spawnSync(program, args, {
    cwd: root,
    stdio: 'inherit',
    ...options,
  });
  if (status === 0) return;
  for (const held of [stdout, stderr]) if (held) process.stderr.write(held);
  const reason = error?.message ?? signal ?? `exit code ${status}`;
  throw new Error(`"${[program, ...args].join(' ')}" failed (${reason}).`);
}

/**
 * As `run`, but the output is shown only if the program fails.
 * @param {string[]} command
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function runQuietly(command, options = {}) {
  run(command, { stdio: ['inherit', 'pipe', 'pipe'], maxBuffer: Infinity, ...options });
}

/**
 * Runs a script's body. A failure ends it with one line and no stack.
 * @param {string} name
 * @param {() => unknown} main
 */
export async function runScript(name, main) {
  try {
    await main();
  } catch (error) {
    console.error(`${name}: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
}
