/** Lists the MPI libraries that a process might use, the best first. Loads nothing. */
import { existsSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { addonFolders } from './addons.js';
import { STANDARD_LIBRARY, type Abi, type AddonName } from './distributions.js';
import { readText } from './files.js';
import type { Daemon, Launcher } from './launcher.js';
import { userMpiPrefix } from './user-cache.js';

export interface Candidate {
  /** A path, or a name for the dynamic linker to look up. */
  readonly library: string;
  readonly abi: AddonName;
}

const LIBRARY_NAMES: readonly Candidate[] = [
  { library: 'libmpi.so.12', abi: 'mpich' },
  { library: 'libmpich.so.12', abi: 'mpich' },
  { library: 'libmpi_cray.so.12', abi: 'mpich' },
  { library: 'libmpi.so.40', abi: 'openmpi' },
  { library: STANDARD_LIBRARY, abi: 'standard' },
];

// Fedora and its relatives keep MPI from the dynamic linker until a module is loaded.
const MODULE_FOLDERS = ['/usr/lib64/mpich/lib', '/usr/lib64/openmpi/lib'];

/** The standard ABI counts only where it is alone: the vendor's own tells whose launcher suits. */
function* librariesIn(folders: readonly string[]): Generator<Candidate> {
  for (const folder of folders) {
    let isAlone = true;
    for (const { library, abi } of LIBRARY_NAMES) {
      const path = resolve(folder, library);
      if ((abi === 'standard' && !isAlone) || !existsSync(path)) continue;
      isAlone = false;
      yield { library: path, abi };
    }
  }
}

/** What `module load` has made the user's choice. */
function inLoadedModules(): Iterable<Candidate> {
  return librariesIn((process.env['LD_LIBRARY_PATH'] ?? '').split(delimiter).filter(Boolean));
}

/** An MPI with a prefix of its own (a module, a Python environment) has its library there. */
function besideLauncher(daemon: Daemon | null): Iterable<Candidate> {
  const prefix = dirname(dirname(daemon?.executable ?? '/'));
  if (prefix === '/' || prefix === '/usr') return [];
  return librariesIn(['lib', 'lib64', 'lib/release'].map((folder) => join(prefix, folder)));
}

function foundAtBuildTime(): Candidate[] {
  const listed = readText(join(addonFolders()[0], 'libraries.json')) ?? '[]';
  return (JSON.parse(listed) as Candidate[]).filter(({ library }) => existsSync(library));
}

function* suitableFirst(
  abi: Abi | null,
  sources: (() => Iterable<Candidate>)[],
): Generator<Candidate> {
  const others: Candidate[] = [];
  for (const source of sources) {
    for (const candidate of source()) {
      if (abi === null || candidate.abi === abi || candidate.abi === 'standard') yield candidate;
      else others.push(candidate);
    }
  }
  yield* others;
}

/** Lazy, because nearly every start takes the first. Those that suit the launcher come first. */
export function* findLibraries(
  launcher: Launcher | null,
  daemon: Daemon | null,
): Generator<Candidate> {
  const abi = launcher?.abi ?? null;
  // Slurm's PMI only hints at a vendor, since either family can be built for either PMI.
  if (launcher?.isSlurm) yield* suitableFirst(abi, [inLoadedModules]);
  yield* suitableFirst(abi, [
    () => besideLauncher(daemon),
    () => (launcher?.isSlurm ? [] : inLoadedModules()),
    foundAtBuildTime,
    () => LIBRARY_NAMES.filter((each) => each.abi !== 'standard'),
    () => librariesIn(MODULE_FOLDERS),
    () => LIBRARY_NAMES.filter((each) => each.abi === 'standard'),
    () => librariesIn([join(userMpiPrefix(), 'lib')]),
  ]);
}
