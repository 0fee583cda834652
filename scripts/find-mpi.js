// Finds the MPIs that can be compiled against. This and the other scripts of the native build are
// plain JavaScript: they run before dependencies are installed, and inside an installed package.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { userMpiPrefix } from '../lib/loader/user-cache.js';

/**
 * @typedef {object} Toolchain
 * @property {'mpich' | 'openmpi' | 'standard'} abi
 * @property {string} library Path of libmpi.
 * @property {string} mpicc Path of the compiler wrapper.
 * @property {string | null} launcher Path of the mpirun that came with it.
 * @property {string[]} includes Folders of its headers.
 * @property {string[]} defines Macros that select the ABI in them.
 */

/** Fedora and its relatives keep each MPI off the PATH until a module is loaded. */
const OFF_PATH_WRAPPERS = ['/usr/lib64/mpich/bin/mpicc', '/usr/lib64/openmpi/bin/mpicc'];

/**
 * The path of a program, as a shell would find it.
 * @param {string} program
 * @returns {string | null}
 */
export function which(program) {
  const folders = program.includes('/') ? ['.'] : (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => resolve(folder, program)).find(isProgram) ?? null;
}

/** @param {string} path */
function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * The words of the command that a compiler wrapper would run.
 * @param {string} mpicc
 * @returns {string[]}
 */
function wrappedCommand(mpicc) {
  const { status, stdout } = spawnSync(mpicc, ['-show'], { encoding: 'utf8', timeout: 60_000 });
  if (status !== 0) return [];
  return (stdout.match(/(?:"[^"]*"|[^\s"])+/g) ?? []).map((word) => word.replaceAll('"', ''));
}

/**
 * The library under the name it has at run time: plain `libmpi.so` comes only with the headers.
 * @param {string} path
 */
function runtimeName(path) {
  const real = realpathSync(path);
  // A wheel can't hold links, and has a linker script in the place of one.
  const script = statSync(real).size < 1024 ? readFileSync(real, 'latin1') : '';
  const named = /^INPUT\((.*)\)/.exec(script)?.[1];
  if (named !== undefined) return resolve(dirname(real), named);
  const versioned = real.replace(/(\.so\.\d+)[.\d]*$/, '$1');
  return existsSync(versioned) ? versioned : real;
}

/**
 * The launcher beside a wrapper. Debian's plain `mpicc` and `mpirun` can be different vendors'.
 * @param {string} mpicc
 * @param {string} abi
 */
function launcherBeside(mpicc, abi) {
  const suffix = /^mpicc(.*)$/.exec(basename(mpicc))?.[1] || `.${abi}`;
  const names = [`mpirun${suffix}`, `mpiexec${suffix}`, 'mpirun', 'mpiexec'];
  return names.map((name) => join(dirname(mpicc), name)).find(isProgram) ?? null;
}

/**
 * Completes what a compiler wrapper, or CMake, says about an MPI.
 * @param {Toolchain['abi']} abi
 * @param {string} library
 * @param {string} mpicc
 * @param {string[]} includes
 * @returns {Toolchain}
 */
export function describeToolchain(abi, library, mpicc, includes) {
  return {
    abi,
    library: runtimeName(library),
    mpicc,
    launcher: launcherBeside(mpicc, abi),
    includes,
    defines: abi === 'standard' ? ['MPI_ABI'] : [],
  };
}

/**
 * What a compiler wrapper stands for, or why it can't be used.
 * @param {string} name
 * @returns {Toolchain | string}
 */
function inspect(name) {
  const mpicc = which(name);
  if (!mpicc) return 'there is no such program';
  const words = wrappedCommand(mpicc);
  /** @param {string} flag */
  const valuesOf = (flag) => words.filter((w) => w.startsWith(flag)).map((w) => w.slice(2));

  const includes = valuesOf('-I');
  const header = [...includes, '/usr/include'].map((dir) => join(dir, 'mpi.h')).find(existsSync);
  if (words.length === 0 || !header) return `"${name} -show" names no folder with mpi.h`;
  const text = readFileSync(header, 'latin1');
  const isOpenMpi = /#\s*define\s+OPEN_MPI\b/.test(text);
  const isStandard = valuesOf('-l').includes('mpi_abi');
  if (!isStandard && !isOpenMpi && !/#\s*define\s+MPICH_(NUM)?VERSION\b/.test(text)) {
    return `${header} has neither MPICH's ABI nor Open MPI's, nor the standard one`;
  }

  const libraries = valuesOf('-l').filter((library) =>
    /^mpi(ch)?(_(?!cxx|mpifh|use).*)?$/.test(library),
  );
  const library = [...valuesOf('-L'), '/usr/lib64', '/usr/lib']
    .flatMap((dir) => libraries.map((stem) => join(dir, `lib${stem}.so`)))
    .find(existsSync);
  if (!library) return `"${name} -show" names no shared MPI library`;

  const ownAbi = isOpenMpi ? 'openmpi' : 'mpich';
  return describeToolchain(isStandard ? 'standard' : ownAbi, library, mpicc, includes);
}

/**
 * One toolchain per ABI, the default first: `MPICC` if set, then the `mpicc` on the PATH. The MPI
 * of `node-mpi install-mpi` counts only if there is no other.
 * @returns {Toolchain[]}
 */
export function findToolchains() {
  const { MPICC } = process.env;
  const chosen = MPICC ? [inspect(MPICC)] : [];
  if (typeof chosen[0] === 'string') {
    throw new Error(`MPICC=${MPICC} is not a usable MPI compiler wrapper: ${chosen[0]}.`);
  }
  const usual = ['mpicc', 'mpicc.mpich', 'mpicc.openmpi', ...OFF_PATH_WRAPPERS, 'mpicc_abi'];
  const found = [...chosen, ...usual.map(inspect)];
  const hasAny = found.some((each) => typeof each !== 'string');
  return (hasAny ? found : [inspect(join(userMpiPrefix(), 'bin/mpicc'))])
    .filter((each) => typeof each !== 'string')
    .filter(({ abi }, index, all) => all.findIndex((other) => other.abi === abi) === index);
}
