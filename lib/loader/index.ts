/** Chooses the MPI library of this process, and opens it. */
import { fail } from '../errors/errors.js';
import { loader, type LibraryFacts } from './addons.js';
import { shouldYield } from './cores.js';
import type { Abi } from './distributions.js';
import { guarded } from './guard.js';
import { detectLauncher, findDaemon, type Daemon, type Launcher } from './launcher.js';
import { findLibraries } from './libraries.js';
import { failVariable, readVariable } from './variables.js';

export interface OpenLibrary extends LibraryFacts {
  /** Its vendor's own ABI, also when it is used through the standard one. */
  readonly abi: Abi;
  readonly launcher: Launcher | null;
  /** Whether waiting ranks are to give up their cores. */
  readonly yields: boolean;
}

const LIBRARY_VARIABLE = 'NODE_MPI_LIBRARY';
const UNKNOWN_ABI = "it has neither MPICH's ABI nor Open MPI's, nor the standard one";

/** Gives the reason if it fails. */
function tryToOpen(library: string): LibraryFacts | string {
  try {
    return guarded({}, () => loader().open(library)) ?? UNKNOWN_ABI;
  } catch (error) {
    return (error as Error).message;
  }
}

function openChosen(library: string): LibraryFacts {
  const outcome = tryToOpen(library);
  if (typeof outcome !== 'string') return outcome;
  return failVariable(
    LIBRARY_VARIABLE,
    `which can't be used: ${outcome}. Set it to the path of a libmpi.so.12 (MPICH, Intel MPI, ` +
      'MVAPICH, Cray), a libmpi.so.40 (Open MPI) or a libmpi_abi.so.1, or unset it.',
  );
}

function openBest(launcher: Launcher | null, daemon: Daemon | null): LibraryFacts {
  const broken: string[] = [];
  for (const { library } of findLibraries(launcher, daemon)) {
    const outcome = tryToOpen(library);
    if (typeof outcome !== 'string') return outcome;
    const isAbsent = outcome.startsWith(`${library}: cannot open`);
    if (!isAbsent) broken.push(` ${library} can't be used: ${outcome}.`);
  }
  return fail(
    'MPI_ERR_OTHER',
    `no MPI library was found.${broken.join('')} Install MPICH or Open MPI (on Debian: apt ` +
      `install mpich), load your cluster's MPI module, or set ${LIBRARY_VARIABLE} to a libmpi. ` +
      'Without root: npx node-mpi install-mpi',
  );
}

function open(launcher: Launcher | null, daemon: Daemon | null, yields: boolean): LibraryFacts {
  // Open MPI can yield by itself.
  if (yields && launcher?.abi !== 'openmpi') loader().interceptProgress();
  const chosen = readVariable(LIBRARY_VARIABLE);
  return chosen === null ? openBest(launcher, daemon) : openChosen(chosen);
}

function abiOf({ addon, banner }: LibraryFacts): Abi {
  if (addon !== 'standard') return addon;
  return banner.startsWith('Open MPI') ? 'openmpi' : 'mpich';
}

let opened: OpenLibrary | undefined;

/** Does not start MPI, so any thread may call it at any time. */
export function openLibrary(): OpenLibrary {
  if (opened !== undefined) return opened;
  const launcher = detectLauncher();
  const daemon = launcher && findDaemon();
  const yields = shouldYield(launcher, daemon);
  const facts = loader().describe() ?? open(launcher, daemon, yields);
  return (opened = { ...facts, abi: abiOf(facts), launcher, yields });
}
