import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { launcherArguments } from '../../../lib/jobs/command.js';
import { LOCAL_ENVIRONMENT, mpis, pathOf } from '../../support/index.js';

test.each(mpis)('output before an abort reaches a slow reader ($name)', async (mpi) => {
  const command = [process.execPath, pathOf('test/mpi/environment/flood.program.js'), '1', '20000'];
  const job = spawn(mpi.launcher, launcherArguments(mpi, [{ ranks: 2, command }]), {
    env: { ...LOCAL_ENVIRONMENT, ...process.env },
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: 90_000,
  });
  const closed = once(job, 'close');
  await once(job.stdout, 'readable');
  await sleep(700);
  expect((await text(job.stdout)).match(/^line \d+ \.{40}$/gm)).toHaveLength(20_000);
  expect(await closed).toEqual([5, null]);
});
