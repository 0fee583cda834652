/** `init()` and `finalize()`. */
import { attachAddon, detachAddon, native } from '../../core/addon.js';
import { checkChoice, checkOptions } from '../../core/arguments.js';
import { runFinalizeHooks, setFatalHandler } from '../../core/hooks.js';
import { RUNTIME } from '../../core/host.js';
import { context, enter, fail } from '../../errors/errors.js';
import { loadAddon, loader } from '../../loader/addons.js';
import { guarded, without } from '../../loader/guard.js';
import { openLibrary, type OpenLibrary } from '../../loader/index.js';
import { misleadingVariables } from '../../vendors/protocols.js';
import { librarySettings } from '../../vendors/settings.js';
import { startYielding } from '../../vendors/yielding.js';
import type { Intracomm } from '../communicators/intracomm.js';
import { openWorld } from '../communicators/predefined.js';
import { installTools, readToolSettings } from './debug-tools.js';
import { failJobUnlessStarted } from './early-failure.js';
import { watchExit } from './exit.js';
import { endJob, failJob, hasFailed } from './failure.js';
import { checkConnection, worldMismatch } from './launch-checks.js';
import { writeOutputDirectly } from './output.js';
import { state, type Lifeline } from './state.js';
import { markPlaceTaken } from './subprocesses.js';
import { findPredecessor, loadFreshAddon, offerLibrary, withdrawOffer } from './succession.js';
import { THREAD_LEVELS, type ThreadLevel } from './threads.js';

export interface InitOptions {
  /**
   * What to ask of the library; `queryThread()` tells what it granted. The default, `'funneled'`,
   * is all that node-mpi needs. A higher level is for native code that calls MPI on other threads.
   */
  readonly threadLevel?: ThreadLevel;
}

declare module '../../core/addon.js' {
  interface Addon {
    /** Gives the size of the world, or `null` if other code has started MPI. */
    initThread(level: number): number | null;
    /** For a library that another copy of the addon has started. Gives the size of the world. */
    takeLibrary(): number;
    finalize(keepLibrary: boolean): boolean;
    watchBlockedWorker(): void;
  }
}

let isOwner = false;
let world: Intracomm | undefined;

function failOwned(): never {
  return fail(
    'MPI_ERR_OTHER',
    'MPI was started by another thread or another module of this process, and only that one may ' +
      'use it. Share data with it through a SharedArrayBuffer or postMessage().',
  );
}

function beginRunning(library: OpenLibrary, addon: object): void {
  state.running = addon as Lifeline;
  setFatalHandler(failJob);
  watchExit(finalize);
  if (RUNTIME === 'node') native.watchBlockedWorker();
  offerLibrary(() => {
    end({ keepLibrary: true });
  });
  markPlaceTaken();
  if (library.yields) startYielding(library);
}

/** Returns the size of the world. */
function startLibrary(library: OpenLibrary, level: number): number {
  // Only the owner may load the addon, whose state is the whole process's.
  isOwner ||= loader().claim();
  if (!isOwner) failOwned();
  checkConnection(library);
  writeOutputDirectly();
  const addon = loadAddon(library.addon);
  attachAddon(addon);
  const size = without(misleadingVariables(library), () =>
    guarded(librarySettings(library), () => native.initThread(level)),
  );
  if (size === null) {
    detachAddon();
    failOwned();
  }
  beginRunning(library, addon);
  return size;
}

/** Returns the size of the world, or `null` if no earlier test file has left MPI running. */
function takeOverLibrary(library: OpenLibrary): number | null {
  const predecessor = findPredecessor();
  if (predecessor === undefined) return null;
  const addon = loadFreshAddon(library);
  predecessor.retire();
  attachAddon(addon);
  const size = native.takeLibrary();
  beginRunning(library, addon);
  return size;
}

/**
 * Starts MPI and returns the world; later calls return the same one. MPI is finalized when the
 * process exits cleanly, and the job is aborted when it doesn't. `MPI_Init`,
 * `MPI_Init_thread`
 */
export function init(options: InitOptions = {}): Intracomm {
  enter('init');
  failJobUnlessStarted();
  const { threadLevel = 'funneled' } = checkOptions(options, ['threadLevel']);
  const level = checkChoice(threadLevel, 'threadLevel', THREAD_LEVELS);
  if (state.finalized) fail('MPI_ERR_OTHER', 'MPI has been finalized, and cannot start again.');
  if (world !== undefined) return world;

  const tools = readToolSettings();
  const library = openLibrary();
  const size = takeOverLibrary(library) ?? startLibrary(library, level);
  const mismatch = worldMismatch(library, size);
  if (mismatch !== null) {
    finalize();
    enter('init');
    fail('MPI_ERR_OTHER', mismatch);
  }
  world = openWorld();
  context.rank = world.rank;
  installTools(world, tools);
  return world;
}

/**
 * Ends MPI ahead of the process's exit; a second call does nothing. Every rank must call it, or
 * exit. Afterwards an error or an exit code concerns this process alone. `MPI_Finalize`
 */
export function finalize(): void {
  end({ keepLibrary: false });
}

function end({ keepLibrary }: { keepLibrary: boolean }): void {
  enter('finalize');
  if (state.finalized) return;
  // From an exit listener of a failed rank: the others would never join in.
  if (hasFailed()) endJob();
  // Throws before `init()` and inside a user op, while the hooks are still unspent.
  native.isThreadMain();
  runFinalizeHooks();
  enter('finalize');
  const succeeded = native.finalize(keepLibrary);
  withdrawOffer();
  state.running = null;
  state.finalized = true;
  detachAddon();
  if (!succeeded) fail('MPI_ERR_OTHER', 'the library reported an error as it ended.');
}
