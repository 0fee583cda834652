import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { nodePrefix } from '../../../scripts/addons.js';
import { mpis, pathOf, runCommands } from '../../support/index.js';
import { BUILD_TIMEOUT, describeInstalled, install } from './installed.js';
import { attempt, succeed, expectSerialAnswer, SOLVER_ARGS, temporaryFolder } from './support.js';

const project = join(temporaryFolder(), 'a project');
mkdirSync(project);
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

test.each([
  ['node-gyp', ['rebuild', `--nodedir=${nodePrefix()}`, '--jobs=max']],
  ['cmake-js', ['build', '--out', 'build/cmake', `--CDMPI_C_COMPILER=${mpis[0].mpicc}`]],
])('%s builds a clone', { timeout: BUILD_TIMEOUT }, async (tool, args) => {
  const cwd = join(project, tool);
  const options = { cwd, timeout: BUILD_TIMEOUT };
  await succeed(['git', 'clone', '--quiet', pathOf('.'), cwd]);
  await succeed(['npm', 'ci', '--ignore-scripts', '--no-audit', '--prefer-offline'], options);
  await succeed([`node_modules/.bin/${tool}`, ...args], options);
  await succeed(['npm', 'run', 'build:js'], options);
  const parts = [
    { ranks: 2, command: [process.execPath, 'dist/examples/solver.js', ...SOLVER_ARGS] },
  ];
  await expectSerialAnswer((await runCommands(mpis[0], parts, { cwd })).stdout, 2);
});

test('with no binary, a program says which command builds one', async () => {
  for (const folder of ['build', 'prebuilds']) rmSync(join(installed, folder), { recursive: true });
  const { code, stderr } = await attempt([process.execPath, 'import.mjs'], { cwd: project });
  expect(code).toBe(1);
  expect(stderr).toContain('npx node-mpi build');
});
