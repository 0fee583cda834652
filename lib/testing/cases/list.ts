/** Finds out which cases a test file declares, by loading it once with no launcher. */
import { spawnSync } from 'node:child_process';
import { JobDirectory } from './job-directory.js';
import { START_TIMEOUT_MS, type CaseJob } from './launch.js';
import { Progress } from './progress.js';
import type { DeclaredCase } from './protocol.js';
import { withUsersFrames } from './stacks.js';

export function listCases({
  file,
  node: [executable, ...execArgv],
  env,
  cwd,
}: Pick<CaseJob, 'file' | 'node' | 'env' | 'cwd'>): readonly DeclaredCase[] {
  const directory = new JobDirectory({ file, isListing: true });
  try {
    const { error, stderr } = spawnSync(executable, [...execArgv, ...directory.program], {
      cwd,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'ignore', 'pipe'],
      encoding: 'utf8',
      timeout: START_TIMEOUT_MS,
      killSignal: 'SIGKILL',
    });
    const progress = new Progress();
    for (const entry of directory.readJournal()) progress.take(entry);
    if (progress.declared !== undefined) return progress.declared;
    const reason = progress.failures.get(0) ?? error?.message ?? stderr;
    throw new Error(`${file} could not be loaded: ${withUsersFrames(reason)}`);
  } finally {
    directory.remove();
  }
}
