// What binding.gyp and CMakeLists.txt ask, as commands.
import { basename } from 'node:path';
import {
  addonApiFolder,
  addonFolder,
  installAddons,
  mpiFlags,
  nativeSources,
  nodePrefix,
} from './addons.js';
import { describeToolchain, findToolchains } from './find-mpi.js';

/**
 * gyp splits the answer as a shell would, and puts the words in a makefile, for another shell.
 * @param {string} flag
 */
function quoted(flag) {
  const quote = (/** @type {string} */ word) => `'${word.replaceAll("'", `'\\''`)}'`;
  return /^[\w/.@+=-]*$/.test(flag) ? flag : quote(quote(flag));
}

/** @type {Record<string, (...args: string[]) => string[]>} */
const commands = {
  abis: () => findToolchains().map(({ abi }) => abi),
  'addon-api': () => [addonApiFolder()],
  'addon-api-flag': () => [quoted(`-isystem${addonApiFolder()}`)],
  'node-prefix': () => [nodePrefix()],
  sources: nativeSources,
  cflags: (wanted) =>
    findToolchains()
      .filter(({ abi }) => abi === wanted)
      .flatMap(mpiFlags)
      .map(quoted),
  install(from) {
    installAddons(from, addonFolder, findToolchains());
    return [];
  },
  'install-one'(from, abi, mpicc, ...libraries) {
    const library = libraries.find((path) => basename(path).startsWith('libmpi'));
    if (!library) throw new Error('FindMPI named no MPI library: set MPI_C_LIBRARIES.');
    const found = describeToolchain(
      abi === 'openmpi' || abi === 'standard' ? abi : 'mpich',
      library,
      mpicc,
      [],
    );
    installAddons(from, addonFolder, [found]);
    return [];
  },
};

const [name, ...args] = process.argv.slice(2);
process.stdout.write(commands[name](...args).join(' '));
