// Fills prebuilds/, whose binaries the npm package holds.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addonFolder, replaceFile, root } from '../addons.js';
import { findToolchains, which } from '../find-mpi.js';
import { run } from '../run-program.js';
import { MACHINES } from '../pypi.js';
import { compileInto } from './compile.js';
import { ADDONS, provideHeaders, provideZig } from './tools.js';

const ARCHES = Object.keys(MACHINES);

const folderOf = (arch: string): string => join(root, 'prebuilds', `linux-${arch}`);

/** Throws if one of them can't be had. */
export async function provideReleaseTools(): Promise<void> {
  await provideZig();
  for (const arch of ARCHES) for (const addon of ADDONS) await provideHeaders(addon, arch);
}

export async function prebuildRelease(): Promise<void> {
  for (const arch of ARCHES) await compileInto(folderOf(arch), ['loader', ...ADDONS], arch);
}

/** With this machine's compiler and MPIs. Gives the addons for which there was no MPI. */
export function prebuildLocally(): string[] {
  const built = findToolchains().map(({ abi }) => abi);
  if (built.length === 0) return ADDONS;
  run([process.execPath, 'scripts/build-native.js']);
  for (const name of ['loader', ...built]) {
    const path = join(folderOf(process.arch), `${name}.node`);
    replaceFile(path, readFileSync(join(addonFolder, `${name}.node`)), 0o755);
    if (which('strip')) run(['strip', '--strip-unneeded', path]);
  }
  return ADDONS.filter((addon) => !built.includes(addon));
}
