/**
 * When to poll. MPI has no descriptor to wait on, so the JavaScript thread asks it: at once, then
 * in a short spin, then once each turn of the event loop, and at last from a timer.
 */
import { performance } from 'node:perf_hooks';
import { isAwaiting, pollAwaited } from './awaited.js';

/** The longest spin, in milliseconds: many hops of a message, and too short for I/O to notice. */
const SPIN = 0.05;
/** However fast requests complete, the event loop gets a turn this often. */
const SLICE = 0.5;
/** How long after the last event the loop is kept turning. */
const ALERT = 2;
/** Until this long after the last event the timer is the shortest that Node has. */
const DROWSY = 100;
const LONG_SLEEP = 3;

const resolved = Promise.resolve();
let checkIsDue = false;
let spinIsDue = false;
let turnIsDue = false;
let timer: NodeJS.Timeout | null = null;
let lastEvent = 0;
let sliceEnd = 0;

/** The one timer that the poller holds, once nothing has happened for a while. */
export function pollTimer(): NodeJS.Timeout | null {
  return timer;
}

/** Something new is awaited. */
export function wake(): void {
  if (checkIsDue) return;
  checkIsDue = true;
  void resolved.then(check);
}

function check(): void {
  checkIsDue = false;
  if (!isAwaiting()) return;
  lastEvent = performance.now();
  if (!turnIsDue) scheduleTurn(lastEvent);
  if (lastEvent > sliceEnd) return;
  pollAwaited(false);
  if (spinIsDue || !isAwaiting()) return;
  // From a microtask, this runs after all the others: a spin never holds up code that is ready.
  spinIsDue = true;
  process.nextTick(spinAfterMicrotasks);
}

function spinAfterMicrotasks(): void {
  spinIsDue = false;
  spin(performance.now());
}

function spin(now: number): void {
  const end = Math.min(now + SPIN, sliceEnd);
  while (isAwaiting()) {
    if (pollAwaited(false)) return wakeIfAwaiting();
    if (performance.now() > end) return;
  }
}

function wakeIfAwaiting(): void {
  if (isAwaiting()) wake();
}

function scheduleTurn(now: number): void {
  if (timer) clearTimeout(timer);
  timer = null;
  turnIsDue = true;
  sliceEnd = now + SLICE;
  setImmediate(turn);
}

function turn(): void {
  turnIsDue = false;
  if (!isAwaiting()) return;
  const now = performance.now();
  if (now - lastEvent > ALERT) return doze();
  scheduleTurn(now);
  spin(now);
}

function doze(): void {
  timer = null;
  if (pollAwaited(true)) wakeIfAwaiting();
  else if (isAwaiting()) {
    timer = setTimeout(doze, performance.now() - lastEvent < DROWSY ? 1 : LONG_SLEEP);
  }
}
