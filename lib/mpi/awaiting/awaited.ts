/** Everything that this rank is awaiting, and one pass of looking for what has completed. */
import { onFinalize } from '../../core/hooks.js';
import { makeError, type MpiError } from '../../errors/errors.js';
import type { Comm } from '../communicators/comm.js';
import { Completion } from '../requests/batch.js';
import { advanceOne, poll } from '../requests/pending.js';
import { progress, runProgressHook } from '../requests/progress.js';
import type { Request } from '../requests/request.js';
import { List, type Linked } from './list.js';

/** One wait for a request. */
export interface Awaiter extends Linked<Awaiter> {
  readonly request: Request;
  readonly reject: (error: unknown) => void;
}

/** Work that MPI cannot carry on by itself, and so is polled in blocking calls too. */
export interface Watcher {
  /** What it is waiting for: requests under way, and messages that have no receive in MPI yet. */
  waitsFor(enough: number): (Request | Expectation)[];
  /** Returns whether anything moved. */
  poll(): boolean;
  /** The rank is about to enter a call that cannot poll: a collective on `comm`, or another. */
  beforeBlocking(comm: Comm | null): void;
  beforeFinalize(): void;
}

export interface Expectation {
  readonly comm: Comm;
  readonly source: number;
  readonly tag: number;
}

/** Requests mostly complete in the order posted, or right after it: each pass tests both ends. */
const END = 4;
/** The rest are tested a window at a time, so that a pass costs the same however many there are. */
const NARROWEST_WINDOW = 16;
const WIDEST_WINDOW = 1024;

const awaiters = new List<Awaiter>();
const watchers = new Set<Watcher>();
let cursor: Awaiter | null = null;
let width = NARROWEST_WINDOW;
/** Counts completions, to tell whether a pass found any. */
let events = 0;

export function isAwaiting(): boolean {
  return awaiters.size > 0 || watchers.size > 0;
}

/** What the rank is waiting for: all of it, or at least `enough` items. */
export function everythingAwaited(enough = Infinity): (Request | Expectation)[] {
  const requests = awaiters.toArray(enough).map(({ request }) => request);
  return [...requests, ...[...watchers].flatMap((watcher) => watcher.waitsFor(enough))];
}

export function addAwaiter(awaiter: Awaiter): void {
  awaiters.push(awaiter);
}

/** Returns whether it was still waiting. */
export function removeAwaiter(awaiter: Awaiter): boolean {
  if (!awaiters.has(awaiter)) return false;
  if (cursor === awaiter) cursor = awaiter.next;
  awaiters.remove(awaiter);
  events++;
  return true;
}

function pollWatchers(): void {
  for (const watcher of watchers) if (watcher.poll()) events++;
}

function warnWatchers(comm: Comm | null): void {
  for (const watcher of watchers) watcher.beforeBlocking(comm);
}

export function addWatcher(watcher: Watcher): void {
  watchers.add(watcher);
  progress.hook = pollWatchers;
  progress.beforeBlocking = warnWatchers;
}

export function removeWatcher(watcher: Watcher): void {
  watchers.delete(watcher);
  if (watchers.size > 0) return;
  progress.hook = progress.beforeBlocking = null;
}

function pollAll(): void {
  if (awaiters.size === 1) advanceOne(Completion.TestSome, (awaiters.first as Awaiter).request);
  else if (awaiters.size > 1) poll(awaiters.toArray().map(({ request }) => request));
}

function pollWindow(): void {
  const requests: Request[] = [];
  let [oldest, newest] = [awaiters.first, awaiters.last];
  for (let i = 0; i < END && oldest && newest; i++) {
    requests.push(oldest.request, newest.request);
    [oldest, newest] = [oldest.next, newest.previous];
  }
  cursor ??= oldest;
  for (let i = 0; i < width && cursor; i++, cursor = cursor.next) requests.push(cursor.request);
  width = poll(requests) > 0 ? NARROWEST_WINDOW : Math.min(2 * width, WIDEST_WINDOW);
}

/** Looks at every request, or else at a bounded number. Returns whether anything moved. */
export function pollAwaited(everything: boolean): boolean {
  const before = events;
  if (everything || awaiters.size <= 2 * END + NARROWEST_WINDOW) pollAll();
  else pollWindow();
  if (watchers.size > 0) runProgressHook();
  return events !== before;
}

export function finalizedError(call: string): MpiError {
  return makeError('MPI_ERR_PENDING', 'MPI was finalized while this was awaited.', call);
}

onFinalize(() => {
  for (const watcher of watchers) watcher.beforeFinalize();
  pollAll();
  for (const awaiter of awaiters.toArray()) {
    removeAwaiter(awaiter);
    awaiter.reject(finalizedError(awaiter.request.call));
  }
});
