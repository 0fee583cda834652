// Installs what the build needs with the system's package manager. Only a clone's own scripts use
// this: the file is not part of the npm package.
import { spawnSync } from 'node:child_process';
import { findToolchains, which } from './find-mpi.js';
import { runQuietly } from './run-program.js';

/** @typedef {'MPICH' | 'make' | 'Python' | 'a C++ compiler'} Need */

/** @type {{ name: string, steps: string[][], packages: Record<Need, string[]> }[]} */
const MANAGERS = [
  {
    name: 'apt-get',
    steps: [['update'], ['install', '--yes', '--no-install-recommends']],
    packages: {
      MPICH: ['mpich', 'libmpich-dev'],
      make: ['make'],
      Python: ['python3'],
      'a C++ compiler': ['g++'],
    },
  },
  {
    name: 'dnf',
    steps: [['install', '--assumeyes']],
    packages: {
      MPICH: ['mpich', 'mpich-devel'],
      make: ['make'],
      Python: ['python3'],
      'a C++ compiler': ['gcc-c++'],
    },
  },
];

/** @returns {Need[]} */
export function findMissing() {
  /** @type {[Need, unknown][]} */
  const found = [
    ['MPICH', findToolchains()[0]],
    ['make', which('make')],
    ['Python', which('python3')],
    ['a C++ compiler', process.env.CXX || which('g++')],
  ];
  return found.filter(([, present]) => !present).map(([need]) => need);
}

/** What goes before a command that needs root, or null if this user can't become root. */
function asRoot() {
  if (process.getuid?.() === 0) return [];
  if (!which('sudo')) return null;
  if (spawnSync('sudo', ['-n', 'true'], { stdio: 'ignore' }).status === 0) return ['sudo'];
  // On a shared machine, a failed attempt at sudo is reported: ask only those who may succeed.
  const groups = spawnSync('id', ['-Gn'], { encoding: 'utf8' }).stdout ?? '';
  const mayAsk = process.stdin.isTTY && /(^| )(sudo|wheel|admin)\s/.test(groups);
  return mayAsk ? ['sudo'] : null;
}

/**
 * Installs these, if this user can, and says so. What is still missing afterwards tells the outcome.
 * @param {Need[]} missing
 */
export function installSystemPackages(missing) {
  const manager = MANAGERS.find(({ name }) => which(name));
  const prefix = manager && asRoot();
  if (!manager || !prefix) return;

  const packages = missing.flatMap((need) => manager.packages[need]);
  const commands = manager.steps.map((step) => [manager.name, ...step]);
  commands[commands.length - 1].push(...packages);
  const needs = new Intl.ListFormat('en').format(missing);
  const reason = missing.includes('MPICH') ? 'No MPI was found. ' : '';
  console.error(`${reason}Installing ${needs} with ${manager.name}: ${packages.join(' ')}`);
  try {
    for (const command of commands) {
      runQuietly([...prefix, 'env', 'DEBIAN_FRONTEND=noninteractive', ...command]);
    }
  } catch (error) {
    console.error(/** @type {Error} */ (error).message);
  }
}
