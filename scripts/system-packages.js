// Installs what the build needs with the system's package manager. Only a clone's own scripts use
// this: the file is not part of the npm package.
import { findToolchains, which } from './find-mpi.js';
import { run } from './run-program.js';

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
function findMissing() {
  /** @type {[Need, unknown][]} */
  const found = [
    ['MPICH', findToolchains()[0]],
    ['make', which('make')],
    ['Python', which('python3')],
    ['a C++ compiler', process.env.CXX || which('g++')],
  ];
  return found.filter(([, present]) => !present).map(([need]) => need);
}

/** Installs MPICH if there is no MPI, and any missing build tool, and says so. */
export function installSystemPackages() {
  const missing = findMissing();
  if (missing.length === 0) return;
  const needs = new Intl.ListFormat('en').format(missing);
  const manager = MANAGERS.find(({ name }) => which(name));
  if (!manager) throw new Error(`install ${needs}, with headers, then run this again.`);

  const packages = missing.flatMap((need) => manager.packages[need]);
  const commands = manager.steps.map((step) => [manager.name, ...step]);
  commands[commands.length - 1].push(...packages);
  const isRoot = process.getuid?.() === 0;
  if (!isRoot && !which('sudo')) {
    throw new Error(
      `${needs} must be installed first. Load your site's modules, or run as root: ` +
        commands.map((command) => command.join(' ')).join(' && '),
    );
  }

  const reason = missing.includes('MPICH') ? 'No MPI was found. ' : '';
  console.log(`${reason}Installing ${needs} with ${manager.name}: ${packages.join(' ')}`);
  const prefix = [...(isRoot ? [] : ['sudo']), 'env', 'DEBIAN_FRONTEND=noninteractive'];
  for (const command of commands) run([...prefix, ...command]);
}
