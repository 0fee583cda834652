/** `init()` and `finalize()`. */
import { attachAddon, detachAddon, native } from '../addon.js';
import type { Intracomm } from '../communicators/intracomm.js';
import { openWorld } from '../communicators/predefined.js';
import { context, describe, enter, fail, failType } from '../errors.js';
import { runFinalizeHooks, setFatalHandler } from '../hooks.js';
import { loadAddon, loader } from '../loader/addons.js';
import { guarded } from '../loader/guard.js';
import { openLibrary, type OpenLibrary } from '../loader/index.js';
import { watchExit } from './exit.js';
import { endJob, failJob, hasFailed } from './failure.js';
import { checkConnection, worldMismatch } from './launch-checks.js';
import { writeOutputDirectly } from './output.js';
import { failJobUnlessStarted } from './pmi.js';
import { librarySettings } from './settings.js';
import { state, type Lifeline } from './state.js';
import { markPlaceTaken } from './subprocesses.js';
import { THREAD_LEVELS, type ThreadLevel } from './threads.js';
import { installTools, readToolSettings } from './tools.js';

export interface InitOptions {
  /**
   * What to ask of the library; `queryThread()` tells what it granted. The default, `'funneled'`,
   * is all that node-mpi needs. A higher level is for native code that calls MPI on other threads.
   */
  readonly threadLevel?: ThreadLevel;
}

declare module '../addon.js' {
  interface Addon {
    /** Gives the size of the world, or `null` if other code has started MPI. */
    initThread(level: number): number | null;
    finalize(): void;
    pollOnce(): void;
    yieldWhileWaiting(libraryYields: boolean): void;
  }
}

let isOwner = false;
let world: Intracomm | undefined;

function threadLevelIndex(options: unknown): number {
  if (typeof options !== 'object' || options === null) failType('options', 'an object', options);
  const { threadLevel = 'funneled', ...others } = options as InitOptions;
  for (const name of Object.keys(others)) {
    fail('MPI_ERR_ARG', `there is no option '${name}'. The only one is threadLevel.`);
  }
  if (typeof threadLevel !== 'string') failType('threadLevel', 'a string', threadLevel);
  if (!THREAD_LEVELS.includes(threadLevel)) {
    const levels = THREAD_LEVELS.map((level) => `'${level}'`).join(', ');
    fail('MPI_ERR_ARG', `threadLevel is ${describe(threadLevel)}, but must be one of ${levels}.`);
  }
  return THREAD_LEVELS.indexOf(threadLevel);
}

function failOwned(): never {
  return fail(
    'MPI_ERR_OTHER',
    'MPI was started by another thread or another module of this process, and only that one may ' +
      'use it. Share data with it through a SharedArrayBuffer or postMessage().',
  );
}

function startYielding({ abi }: OpenLibrary): void {
  // Whether the library's waits go through UCX shows only once it has polled.
  if (abi === 'mpich') native.pollOnce();
  native.yieldWhileWaiting(abi === 'openmpi' || loader().progressIntercepted());
}

/** Returns the size of the world. */
function startLibrary(library: OpenLibrary, level: number): number {
  const addon = loadAddon(library.abi);
  attachAddon(addon);
  const size = guarded(librarySettings(library), () => native.initThread(level));
  if (size === null) {
    detachAddon();
    failOwned();
  }
  state.running = addon as Lifeline;
  setFatalHandler(failJob);
  watchExit(finalize);
  markPlaceTaken();
  if (library.yields) startYielding(library);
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
  const level = threadLevelIndex(options);
  if (state.finalized) fail('MPI_ERR_OTHER', 'MPI has been finalized, and cannot start again.');
  if (world !== undefined) return world;

  const tools = readToolSettings();
  const library = openLibrary();
  // Only the owner may load the addon, whose state is the whole process's.
  isOwner ||= loader().claim();
  if (!isOwner) failOwned();
  checkConnection(library);
  writeOutputDirectly();
  const mismatch = worldMismatch(library, startLibrary(library, level));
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
  enter('finalize');
  if (state.finalized) return;
  // From an exit listener of a failed rank: the others would never join in.
  if (hasFailed()) endJob();
  runFinalizeHooks();
  enter('finalize');
  native.finalize();
  state.running = null;
  state.finalized = true;
  detachAddon();
}
