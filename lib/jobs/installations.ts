/** Finds the MPIs on this machine: each launcher, with the library and compiler that match it. */
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync, statSync } from 'node:fs';
import { machine } from 'node:os';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import {
  isLauncherVendor,
  parseBanner,
  STANDARD_LIBRARY,
  VENDORS,
} from '../loader/distributions.js';
import type { Abi, AddonName, LauncherVendor } from '../loader/distributions.js';
import { userMpiPrefix } from '../loader/user-cache.js';

/** One MPI on this machine. */
export interface Installation {
  readonly vendor: LauncherVendor;
  readonly abi: Abi;
  /** The addon that `library` needs. */
  readonly addon: AddonName;
  readonly version: string;
  /** Path of its `mpiexec`. */
  readonly launcher: string;
  /** Path of its libmpi, if that is under the launcher's prefix. */
  readonly library: string | null;
  /** Path of its C compiler wrapper, if the development files are installed. */
  readonly mpicc: string | null;
}

const LAUNCHER_NAMES = ['mpiexec', 'mpirun', 'mpiexec.mpich', 'mpiexec.openmpi'];
// Fedora and its relatives keep MPI off the PATH until a module is loaded.
const MODULE_DIRECTORIES = ['/usr/lib64/mpich/bin', '/usr/lib64/openmpi/bin'];
const LIBRARY_DIRECTORIES = ['lib', 'lib64', 'lib/release', `lib/${machine()}-linux-gnu`];
const BANNER_TIMEOUT_MS = 30_000;

function filesIn(directories: readonly string[], names: readonly string[]): string[] {
  return directories
    .flatMap((directory) => names.map((name) => resolve(directory, name)))
    .filter((path) => existsSync(path) && statSync(path).isFile());
}

function searchPath(env: NodeJS.ProcessEnv): string[] {
  return (env['PATH'] ?? '').split(delimiter).filter((directory) => directory !== '');
}

function besideLauncher(
  launcher: string,
  directories: readonly string[],
  names: readonly string[],
): string[] {
  const bin = dirname(realpathSync(launcher));
  return filesIn(
    directories.map((directory) => join(bin, '..', directory)),
    names,
  );
}

/** The same MPI through the standard ABI, if it has a library for that. */
function throughStandardAbi(mpi: Installation): Installation | null {
  const [library] = besideLauncher(mpi.launcher, LIBRARY_DIRECTORIES, [STANDARD_LIBRARY]);
  if (library === undefined) return null;
  const [mpicc = null] = besideLauncher(mpi.launcher, ['bin'], ['mpicc_abi']);
  return { ...mpi, addon: 'standard', library, mpicc };
}

/** Asks a launcher what it is. Gives `null` if it doesn't run or isn't a known vendor's. */
export function inspectLauncher(launcher: string): Installation | null {
  const answer = spawnSync(launcher, ['--version'], {
    encoding: 'utf8',
    timeout: BANNER_TIMEOUT_MS,
  });
  const banner = answer.error ? null : parseBanner(answer.stdout + answer.stderr);
  if (banner === null) return null;

  const { abi, libraries, compilers } = VENDORS[banner.vendor];
  const bin = dirname(realpathSync(launcher));
  // Where two MPIs share a directory, the plain `mpicc` may be a link to the other one's.
  const isOurs = (mpicc: string): boolean =>
    abi === 'openmpi'
      ? !realpathSync(mpicc).endsWith('.mpich')
      : !realpathSync(mpicc).endsWith('opal_wrapper');
  const mpi = {
    ...banner,
    abi,
    addon: abi,
    launcher,
    library: besideLauncher(launcher, LIBRARY_DIRECTORIES, libraries)[0] ?? null,
    mpicc: filesIn([bin], compilers).find(isOurs) ?? null,
  };
  return mpi.library === null ? (throughStandardAbi(mpi) ?? mpi) : mpi;
}

function installationsIn(directories: readonly string[]): Installation[] {
  const found = new Map<string, Installation>();
  const inspected = new Set<string>();
  for (const launcher of filesIn(directories, LAUNCHER_NAMES)) {
    const real = realpathSync(launcher);
    if (inspected.has(real)) continue;
    inspected.add(real);
    const installation = inspectLauncher(launcher);
    if (installation === null) continue;
    const key = `${installation.vendor} ${dirname(real)}`;
    if (!found.has(key)) found.set(key, installation);
  }
  return [...found.values()];
}

/**
 * Every MPI on the PATH or in a distribution's own place, the one that `mpiexec` runs first.
 * Failing those, the one of `node-mpi install-mpi`.
 */
export function findInstallations(env: NodeJS.ProcessEnv = process.env): Installation[] {
  const found = installationsIn([...searchPath(env), ...MODULE_DIRECTORIES]);
  return found.length > 0 ? found : installationsIn([join(userMpiPrefix(env), 'bin')]);
}

function installationAt(place: string, env: NodeJS.ProcessEnv): Installation {
  const launchers = place.includes('/')
    ? [...filesIn(['.'], [place]), ...filesIn([join(place, 'bin'), place], LAUNCHER_NAMES)]
    : filesIn(searchPath(env), [place]);
  const [launcher] = launchers;
  if (launcher === undefined) {
    throw new Error(
      `There is no MPI launcher at '${place}'. Give a vendor ` +
        `(${Object.keys(VENDORS).join(', ')}), a launcher, or the directory of an MPI.`,
    );
  }
  const installation = inspectLauncher(launcher);
  if (installation === null) {
    throw new Error(`${launcher} is not a working launcher of MPICH, Open MPI or Intel MPI.`);
  }
  return installation;
}

/** `origin` is what named the library, for messages. */
function installationOfLibrary(
  library: string,
  origin: string,
  env: NodeJS.ProcessEnv,
): Installation {
  if (!existsSync(library)) throw new Error(`${origin}: there is no file ${library}.`);
  const real = realpathSync(library);
  const isStandard = basename(real).startsWith('libmpi_abi.');
  const matches = (mpi: Installation | null): boolean => {
    if (mpi?.library == null) return false;
    // A wheel has copies where an installation has links, so the name may differ by its version.
    const stem = (path: string): string => path.replace(/\.so[.\d]*$/, '');
    return stem(realpathSync(mpi.library)) === stem(real);
  };
  const matchAmong = (found: Installation[]): Installation | null | undefined =>
    found.map((mpi) => (isStandard ? throughStandardAbi(mpi) : mpi)).find(matches);
  const nearby = ['../bin', '../../bin'].map((bin) => join(dirname(real), bin));
  const installation = matchAmong(findInstallations(env)) ?? matchAmong(installationsIn(nearby));
  if (installation == null) {
    throw new Error(`${origin} is ${library}, but no launcher of that MPI was found.`);
  }
  return installation;
}

/**
 * The MPI to launch with. `wanted` is a vendor, a launcher's name or path, the directory that an MPI
 * is installed in, or its library. Without it: that of `NODE_MPI_LIBRARY`, else the first found.
 */
export function selectInstallation(
  wanted?: string,
  env: NodeJS.ProcessEnv = process.env,
): Installation {
  if (wanted !== undefined && /\.so[.\d]*$/.test(wanted))
    return installationOfLibrary(wanted, 'The library', env);
  if (wanted !== undefined && !isLauncherVendor(wanted)) return installationAt(wanted, env);
  const library = env['NODE_MPI_LIBRARY'];
  if (wanted === undefined && library)
    return installationOfLibrary(library, 'NODE_MPI_LIBRARY', env);

  const found = findInstallations(env);
  const installation = found.find(({ vendor }) => wanted === undefined || vendor === wanted);
  if (installation !== undefined) return installation;
  throw new Error(
    found.length === 0
      ? 'No MPI launcher (mpiexec) is on the PATH. Install MPICH or Open MPI, or load its module. ' +
          'Without root: npx node-mpi install-mpi'
      : `No launcher of ${String(wanted)} is on the PATH, only of ` +
          `${found.map(({ vendor }) => vendor).join(' and ')}.`,
  );
}
