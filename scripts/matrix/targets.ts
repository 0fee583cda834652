// The MPIs and the Nodes of the matrix, each fetched on first use into a folder of its own.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Installation, selectInstallation } from '../../lib/jobs/installations.js';
import { STANDARD_LIBRARY } from '../../lib/loader/distributions.js';
import { userCache } from '../../lib/loader/user-cache.js';
import { addonFolder, root } from '../addons.js';
import { compileInto } from '../release/compile.js';
import { emulatedNode } from '../release/systems.js';
import { run, runQuietly } from '../run-program.js';

const CACHE = userCache();

export interface Target {
  readonly mpi: Installation;
  /** What selects it in the tests, when the ranks are to run on this version of Node. */
  readonly env: (node: string) => Record<string, string>;
}

function plain(mpi: Installation): Target {
  return { mpi, env: () => ({ TEST_MPI: mpi.launcher }) };
}

function providePrefix(name: string, version: string): string {
  const prefix = join(CACHE, name);
  if (!existsSync(join(prefix, 'bin/mpiexec'))) {
    run(['python3', '-m', 'venv', prefix]);
    run([join(prefix, 'bin/pip'), 'install', '--quiet', `${name}==${version}`]);
  }
  return prefix;
}

const mpich = () => providePrefix('mpich', '5.*');
const openMpi = () => providePrefix('openmpi', '5.*');
const intel = () => providePrefix('impi-rt', '2021.*');

/** With the addon that a release packs, since the system's MPIs have no header for this ABI. */
async function throughStandardAbi(prefix: string): Promise<Target> {
  const library = join(prefix, 'lib', STANDARD_LIBRARY);
  const addons = join(root, 'build/matrix/standard');
  cpSync(addonFolder, addons, { recursive: true });
  await compileInto(addons, ['standard'], process.arch);
  const env = { TEST_MPI: library, NODE_MPI_ADDONS: addons };
  return { mpi: selectInstallation(library), env: () => env };
}

/** The launcher is this machine's, and the ranks are emulated. */
async function onArm64(vendor: 'mpich' | 'openmpi'): Promise<Target> {
  const { mpi, env } = plain(selectInstallation(vendor));
  const addons = join(root, 'build/matrix/arm64');
  await compileInto(addons, ['loader', vendor], 'arm64');
  const emulated = (node: string) => emulatedNode(fetchNode(node, 'arm64'), addons);
  return { mpi, env: (node) => ({ ...env(node), TEST_NODE: emulated(node) }) };
}

export const MPIS: Readonly<Record<string, () => Target | Promise<Target>>> = {
  'system-mpich': () => plain(selectInstallation('mpich')),
  'system-openmpi': () => plain(selectInstallation('openmpi')),
  'pypi-mpich': () => plain(selectInstallation(mpich())),
  'pypi-openmpi': () => plain(selectInstallation(openMpi())),
  'pypi-intel': () => plain(selectInstallation(intel())),
  'pypi-mpich-abi': () => throughStandardAbi(mpich()),
  'pypi-intel-abi': () => throughStandardAbi(intel()),
  'qemu-arm64-mpich': () => onArm64('mpich'),
  'qemu-arm64-openmpi': () => onArm64('openmpi'),
};

export const NODES = ['20', '22', '24', '26'];

/** The binary of npm's `node`. */
function fetchNode(version: string, arch: string): string {
  const prefix = join(CACHE, `node-${version}-${arch}`);
  const name = `node-linux-${arch}`;
  const node = join(prefix, 'node_modules', name, 'bin/node');
  if (!existsSync(node)) {
    // Unless forced, npm refuses a package for another processor.
    const flags = ['--prefix', prefix, '--ignore-scripts', '--no-audit', '--force'];
    runQuietly(['npm', 'install', ...flags, `${name}@${version}`]);
  }
  return node;
}

/** The executable of a major version of Node: the running one, or else npm's. */
export function provideNode(major: string): string {
  const isRunning = process.versions.node.startsWith(`${major}.`);
  return isRunning ? process.execPath : fetchNode(major, process.arch);
}
