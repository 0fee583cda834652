import { expect, test } from 'vitest';
import { mpis, pathOf, runCommands } from '../../support/index.js';
import { compileShared } from '../../support/libraries.js';

test.each(mpis)('pcontrol reaches a preloaded profiler ($name)', async (mpi) => {
  const preload = `LD_PRELOAD=${compileShared('test/mpi/environment/profiler.c')}`;
  const script = "const mpi = require('node-mpi'); mpi.init(); mpi.pcontrol(0); mpi.pcontrol(2);";
  const command = ['env', preload, process.execPath, '-e', script];
  const job = await runCommands(mpi, [{ ranks: 1, command }], { cwd: pathOf('') });
  expect(job).toMatchObject({ code: 0, stdout: 'level 0\nlevel 2\n' });
});
