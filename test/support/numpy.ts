/** NumPy, where the machine has it, as another reader and writer of .npy files. */
import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

// The second is the one that `npm run bench` sets up.
const PYTHONS = [
  'python3',
  fileURLToPath(new URL('../../build/bench/python/bin/python', import.meta.url)),
];

/** What `script` prints, with `sys` and `np` imported; null if no Python has NumPy. */
export function runNumpy(script: string, ...args: string[]): string | null {
  const python = PYTHONS.find((each) => spawnSync(each, ['-c', 'import numpy']).status === 0);
  if (python === undefined) return null;
  const program = `import sys, numpy as np\n${script}`;
  return execFileSync(python, ['-c', program, ...args], { encoding: 'utf8', timeout: 60_000 });
}
