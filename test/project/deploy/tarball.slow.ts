import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { pathOf } from '../../support/index.js';
import { BUILD_TIMEOUT, describeInstalled, install } from './installed.js';
import { describePackageManagers } from './package-managers.js';
import { pack } from './packed.js';
import { succeed, temporaryFolder } from './support.js';

const project = temporaryFolder();
const installed = join(project, 'node_modules/node-mpi');
const tool = (name: string) => pathOf(`node_modules/.bin/${name}`);
let tarball: string;

beforeAll(async () => {
  tarball = await pack(project);
  await install(project, '--ignore-scripts', tarball);
}, BUILD_TIMEOUT);

describe.each([
  ['x64', 'X86-64'],
  ['arm64', 'AArch64'],
])('the binaries for %s', (arch, machine) => {
  const names = ['loader', 'mpich', 'openmpi', 'standard'];

  test.each(names)('%s.node needs only glibc, and none newer than 2.28', async (name) => {
    const binary = join(installed, `prebuilds/linux-${arch}/${name}.node`);
    const facts = await succeed([
      'readelf',
      '--file-header',
      '--dynamic',
      '--version-info',
      binary,
    ]);
    expect(facts).toMatch(new RegExp(`Machine:.*${machine}`));
    const needed = facts.match(/(?<=Shared library: \[).*(?=\])/g);
    expect(needed.filter((file) => !/^(lib(c|m|dl|rt|pthread)\.so|ld-linux)/.test(file))).toEqual(
      [],
    );
    expect(Math.max(...facts.match(/(?<=GLIBC_2\.)\d+/g).map(Number))).toBeLessThanOrEqual(28);
  });
});

describePackageManagers(() => tarball);

test('the package has no install script, nor the code that installs system packages', () => {
  const { scripts, gypfile } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  expect(Object.keys(scripts).filter((name) => /^(pre|post)?install$/.test(name))).toEqual([]);
  expect(gypfile).toBe(false);
  expect(existsSync(join(installed, 'binding.gyp'))).toBe(false);
  expect(existsSync(join(installed, 'scripts/system-packages.js'))).toBe(false);
});

describeInstalled(project);

test('import and require give one instance', async () => {
  const script = `import('node-mpi').then(({ SUM }) => console.log(SUM === require('node-mpi').SUM))`;
  expect(await succeed([process.execPath, '-e', script], { cwd: project })).toBe('true\n');
});

test("the declarations compile in a user's project, and catch a mistake", async () => {
  const program = `
    import { init, SUM } from 'node-mpi';
    import 'node-mpi/array';
    import { runPool } from 'node-mpi/pool';
    import { runRanks } from 'node-mpi/testing';
    const total: number = init().allreduce(1, SUM);
    // @ts-expect-error An array of numbers is not a buffer.
    init().send([total], 0);
    await runPool(init(), { twice: (x: number) => 2 * x }, (pool) => pool.run('twice', 1));
    await runRanks('app.js', { ranks: 2 });`;
  writeFileSync(join(project, 'types.mts'), program);
  const types = ['--types', 'node', '--typeRoots', pathOf('node_modules/@types')];
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2023', ...types];
  await succeed([tool('tsc'), ...flags, 'types.mts'], { cwd: project });
});

test('publint passes', () => succeed([tool('publint'), 'run', '--strict', tarball]));

test('arethetypeswrong passes', async () => {
  // The adapter is an ES module only, as vitest is.
  await succeed([tool('attw'), tarball, '--exclude-entrypoints', 'vitest']);
  await succeed([tool('attw'), tarball, '--entrypoints', 'vitest', '--profile', 'esm-only']);
});
