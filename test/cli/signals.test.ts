import { once } from 'node:events';
import { expect, test } from 'vitest';
import { start } from '../support/commands.js';
import { mpis, pathOf } from '../support/index.js';
import { CLI } from '../support/projects.js';

test.each(mpis)('SIGUSR2 reaches each rank once, and nothing else ($name)', async (mpi) => {
  const run = [...CLI, 'run', '--mpi', mpi.launcher];
  const { child, outcome } = start([...run, '-n', '2', pathOf('test/cli/saving.program.js')]);
  await Promise.race([once(child.stdout, 'data'), outcome]);
  child.kill('SIGUSR2');
  expect(await outcome).toMatchObject({ code: 0, stdout: 'ready\nheard 1,1\n' });
});
