// What binding.gyp and CMakeLists.txt ask, as commands.
import { addonApiFolder, addonFolder, installAddons, mpiFlags, nativeSources } from './addons.js';
import { findToolchains } from './find-mpi.js';

/** @type {Record<string, (argument: string) => string[]>} */
const commands = {
  abis: () => findToolchains().map(({ abi }) => abi),
  'addon-api': () => [addonApiFolder()],
  sources: nativeSources,
  cflags: (wanted) =>
    findToolchains()
      .filter(({ abi }) => abi === wanted)
      .flatMap(mpiFlags)
      .map((flag) => `"${flag}"`),
  install(from) {
    installAddons(from, addonFolder, findToolchains());
    return [];
  },
};

const [name, argument] = process.argv.slice(2);
process.stdout.write(commands[name](argument).join(' '));
