/** Watches a rank that awaits. It is waiting only if nothing but MPI can ever wake it. */
import { createHook } from 'node:async_hooks';
import { RUNTIME } from '../../core/host.js';
import { addon, core, worldRank } from '../interception/core.js';
import { readAll } from './notes.js';
import { activity } from './operations.js';
import { awaitedNeeds, lookAround } from './waiting.js';

declare module '../../core/addon.js' {
  interface Addon {
    isLoopAlive(): boolean;
  }
}

const LOOK_INTERVAL_MS = 25;
const FIRST_PRUNING = 1024;

/** Even an unreferenced timer fires while the rank awaits: `AbortSignal.timeout` is one. */
const timers = new Set<{ _destroyed?: boolean }>();
let nextPruning = FIRST_PRUNING;

function pruneTimers(): void {
  for (const timer of timers)
    if (timer._destroyed || core.isProgressTimer(timer)) timers.delete(timer);
  nextPruning = Math.max(FIRST_PRUNING, 2 * timers.size);
}

/** Node itself listens to SIGWINCH when the output is a terminal, as it is under some launchers. */
function listensToSignals(): boolean {
  return process.eventNames().some((name) => /^SIG(?!WINCH)/.test(String(name)));
}

function onlyAwaitsMpi(): boolean {
  // Other runtimes don't tell what their event loop waits for.
  if (RUNTIME !== 'node' || listensToSignals()) return false;
  pruneTimers();
  return timers.size === 0 && core.withoutPoller(() => !addon.isLoopAlive());
}

function look(): void {
  if (onlyAwaitsMpi()) {
    const call = { rank: worldRank, text: 'await', site: '' };
    return lookAround(() => ({ call, all: false, needs: awaitedNeeds }));
  }
  activity.count++;
  readAll();
}

/** Returns a function that ends the watch. */
export function watchEventLoop(): () => void {
  const interval = setInterval(look, LOOK_INTERVAL_MS).unref();
  const hook = createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Timeout') return;
      if (timers.size >= nextPruning) pruneTimers();
      timers.add(resource);
    },
  }).enable();
  return () => {
    clearInterval(interval);
    hook.disable();
  };
}
