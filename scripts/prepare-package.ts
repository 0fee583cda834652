// Builds what the npm package holds beyond the sources. npm runs this before it packs, and when it
// installs from a git URL; so it never installs system packages, and a missing MPI is not fatal.
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { addonFolder, root } from './addons.js';
import { findToolchains, which } from './find-mpi.js';
import { run, runScript } from './run-program.js';

const ABIS = ['mpich', 'openmpi'];

function prebuild(abis: readonly string[]): void {
  run([process.execPath, 'scripts/build-native.js']);
  const folder = join(root, 'prebuilds', `linux-${process.arch}`);
  mkdirSync(folder, { recursive: true });
  for (const file of ['loader', ...abis].map((name) => `${name}.node`)) {
    copyFileSync(join(addonFolder, file), join(folder, file));
    if (which('strip')) run(['strip', '--strip-unneeded', join(folder, file)]);
  }
}

await runScript('node-mpi', () => {
  const abis: string[] = findToolchains().map(({ abi }) => abi);
  const missing = ABIS.filter((abi) => !abis.includes(abi)).join(' or ');
  if (missing && process.env.npm_command === 'publish') {
    throw new Error(`a release holds both addons, but no compiler wrapper of ${missing} is here.`);
  }

  // Files whose sources are gone must not be packed.
  for (const stale of ['dist', 'prebuilds'])
    rmSync(join(root, stale), { recursive: true, force: true });
  run([process.execPath, '--import', 'tsx', 'scripts/build-js.ts']);
  run(['tsc', '--project', 'tsconfig.types.json']);
  if (abis.length > 0) prebuild(abis);
  if (missing) {
    console.warn(`node-mpi: no addon for ${missing}, whose compiler wrapper was not found.`);
  }
});
