// What the addons are made from and where they go, for node-gyp, CMake and clang-tidy alike.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { userMpiPrefix } from '../lib/loader/user-cache.js';

/** @import { Toolchain } from './find-mpi.js' */

export const root = dirname(import.meta.dirname);
export const addonFolder = join(root, 'build', 'native');
/** Where the npm package has its copy of binding.gyp. */
export const PACKED_GYP_FILE = 'dist/addons.gyp';

/**
 * The files under a folder of the package whose paths match, relative to the package.
 * @param {string} folder
 * @param {RegExp} pattern
 * @returns {string[]}
 */
export function filesUnder(folder, pattern) {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .map((file) => join(folder, file))
    .filter((file) => pattern.test(file))
    .sort();
}

/**
 * The C++ sources of the loader, or of the addon that is built once per ABI.
 * @param {string} part 'loader' or 'addon'
 */
export function nativeSources(part) {
  return filesUnder('native', /\.cc$/).filter(
    (file) => file.startsWith('native/loader/') === (part === 'loader'),
  );
}

/** The folder of node-addon-api's headers. */
export function addonApiFolder() {
  return dirname(createRequire(import.meta.url).resolve('node-addon-api'));
}

/** The prefix whose `include/node` holds the running Node's headers. */
export function nodePrefix() {
  const prefix = process.env.npm_config_nodedir || dirname(dirname(process.execPath));
  if (existsSync(join(prefix, 'include', 'node', 'node_api.h'))) return prefix;
  throw new Error(
    `Node's headers are not in ${prefix}/include/node. Install them (libnode-dev or ` +
      'nodejs-devel), or set npm_config_nodedir to an unpacked release of Node.',
  );
}

/**
 * The compiler flags that select an MPI's headers, without its C++ bindings.
 * @param {Pick<Toolchain, 'includes' | 'defines'>} toolchain
 */
export function mpiFlags({ includes, defines }) {
  return [
    ...['OMPI_SKIP_MPICXX', 'MPICH_SKIP_MPICXX', ...defines].map((name) => `-D${name}`),
    ...includes.map((dir) => `-isystem${dir}`),
  ];
}

/**
 * Replaces a file in one step, and only if it differs: a running job may have it mapped.
 * @param {string} path
 * @param {Uint8Array | string} contents
 * @param {number} [mode]
 */
export function replaceFile(path, contents, mode) {
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(contents))) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, contents, { mode });
  renameSync(draft, path);
}

/**
 * Puts compiled addons where the loader looks, with the list of the libraries they were built for.
 * @param {string} from
 * @param {string} to
 * @param {Toolchain[]} toolchains
 */
export function installAddons(from, to, toolchains) {
  for (const name of ['loader', ...toolchains.map(({ abi }) => abi)]) {
    const file = join(from, `${name}.node`);
    if (existsSync(file)) replaceFile(join(to, `${name}.node`), readFileSync(file), 0o755);
  }
  const libraries = toolchains
    .filter(({ abi }) => existsSync(join(to, `${abi}.node`)))
    // The MPI in the user's cache stays a last resort, should the system get one later.
    .filter(({ mpicc }) => !mpicc.startsWith(userMpiPrefix()))
    .map(({ abi, library, mpicc, launcher }) => ({ abi, library, mpicc, launcher }));
  replaceFile(join(to, 'libraries.json'), `${JSON.stringify(libraries, null, 2)}\n`);
}
