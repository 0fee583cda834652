/** Lists the MPI libraries that a process might use, the best first. Loads nothing. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { addonFolders } from './addons.js';
import type { Abi } from './distributions.js';
import { readText } from './files.js';
import type { Daemon } from './launcher.js';

export interface Candidate {
  /** A path, or a name for the dynamic linker to look up. */
  readonly library: string;
  readonly abi: Abi;
}

const LIBRARY_NAMES: readonly Candidate[] = [
  { library: 'libmpi.so.12', abi: 'mpich' },
  { library: 'libmpich.so.12', abi: 'mpich' },
  { library: 'libmpi_cray.so.12', abi: 'mpich' },
  { library: 'libmpi.so.40', abi: 'openmpi' },
];

// Fedora and its relatives keep MPI from the dynamic linker until a module is loaded.
const MODULE_FOLDERS = ['/usr/lib64/mpich/lib', '/usr/lib64/openmpi/lib'];

function* librariesIn(folders: readonly string[]): Generator<Candidate> {
  for (const folder of folders) {
    for (const { library, abi } of LIBRARY_NAMES) {
      const path = join(folder, library);
      if (existsSync(path)) yield { library: path, abi };
    }
  }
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

/** Lazy, because nearly every start takes the first. With `abi`, those of that ABI come first. */
export function* findLibraries(abi: Abi | null, daemon: Daemon | null): Generator<Candidate> {
  const sources = [
    () => besideLauncher(daemon),
    foundAtBuildTime,
    () => LIBRARY_NAMES,
    () => librariesIn(MODULE_FOLDERS),
  ];
  const others: Candidate[] = [];
  for (const source of sources) {
    for (const candidate of source()) {
      if (abi === null || candidate.abi === abi) yield candidate;
      else others.push(candidate);
    }
  }
  yield* others;
}
