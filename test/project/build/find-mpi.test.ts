import { realpathSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { inspectLauncher } from '../../../lib/jobs/installations.js';
import { findToolchains } from '../../../scripts/find-mpi.js';
import { attempt } from '../deploy/support.js';
import { mpis, pathOf } from '../../support/index.js';

const BUILD = [process.execPath, pathOf('scripts/build-native.js')];

afterEach(() => vi.unstubAllEnvs());

test.for(mpis)('MPICC puts $name first, with its own library and launcher', (mpi, { skip }) => {
  if (mpi.mpicc === null) skip('it has no compiler wrapper');
  vi.stubEnv('MPICC', mpi.mpicc);
  const [first, ...others] = findToolchains();
  expect(first.abi).toBe(mpi.addon);
  expect(realpathSync(first.library)).toBe(realpathSync(mpi.library));
  expect(inspectLauncher(first.launcher)?.version).toBe(mpi.version);
  expect(others.map(({ abi }) => abi)).not.toContain(mpi.addon);
});

test.each([
  ['an MPICC that does not exist', [], { MPICC: '/absent/mpicc' }, 'MPICC=/absent/mpicc'],
  ['an MPICC that is no wrapper', [], { MPICC: 'true' }, 'names no folder with mpi.h'],
  ['an unknown ABI', ['--abi', 'lam'], {}, 'not "lam"'],
  ['a bad number of jobs', ['--jobs', '0'], {}, '--jobs must be a positive integer'],
])('the build refuses %s in one line', async (_, args, env, message) => {
  const { code, stderr } = await attempt([...BUILD, ...args], { env });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^node-mpi build: .*\n$/);
  expect(stderr).toContain(message);
});
