// Builds a clone's addons with the release's compiler, on a machine that has none of its own.
import { addonFolder, installAddons } from '../addons.js';
import { findToolchains } from '../find-mpi.js';
import { runScript } from '../run-program.js';
import { compileInto } from './compile.js';

await runScript('build', async () => {
  const toolchains = findToolchains();
  await compileInto(addonFolder, ['loader', ...toolchains.map(({ abi }) => abi)], process.arch);
  installAddons(addonFolder, addonFolder, toolchains);
});
