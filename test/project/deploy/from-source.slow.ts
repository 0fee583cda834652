import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { mpis, pathOf, runCommands } from '../../support/index.js';
import { BUILD_TIMEOUT, describeInstalled, install } from './installed.js';
import { attempt, succeed, temporaryFolder } from './support.js';

const project = temporaryFolder();
const installed = join(project, 'node_modules/node-mpi');

// This installs the last commit, not the working tree.
beforeAll(() => install(project, `git+${pathToFileURL(pathOf('.')).href}`), BUILD_TIMEOUT);

describeInstalled(project);

test(
  'node-mpi build works offline, and its addons take precedence',
  { timeout: BUILD_TIMEOUT },
  async () => {
    const [mpi] = mpis;
    const offline = ['unshare', '--map-root-user', '--net'];
    const build = [...offline, 'node_modules/.bin/node-mpi', 'build', '--abi', mpi.addon];
    await succeed(build, { cwd: project, timeout: BUILD_TIMEOUT });

    const prebuilds = join(installed, `prebuilds/linux-${process.arch}`);
    for (const file of readdirSync(prebuilds)) writeFileSync(join(prebuilds, file), 'not a binary');
    const parts = [{ ranks: 2, command: [process.execPath, 'import.mjs'] }];
    const { stdout, stderr } = await runCommands(mpi, parts, { cwd: project });
    expect(stdout, stderr).toMatch(/^3 /);
  },
);

test('with no binary, a program says which command builds one', async () => {
  for (const folder of ['build', 'prebuilds']) rmSync(join(installed, folder), { recursive: true });
  const { code, stderr } = await attempt([process.execPath, 'import.mjs'], { cwd: project });
  expect(code).toBe(1);
  expect(stderr).toContain('npx node-mpi build');
});
