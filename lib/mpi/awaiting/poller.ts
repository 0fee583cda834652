/**
 * When to poll. MPI has no descriptor to wait on, so the JavaScript thread asks it: at once, then
 * in a short spin, then once each turn of the event loop, and at last from a timer.
 */
import { setRelieved } from '../requests/background.js';
import { Completion } from '../requests/batch.js';
import { advanceOne } from '../requests/pending.js';
import type { Request } from '../requests/request.js';
import { isAwaiting, pollAwaited } from './awaited.js';
import { startDozing, stopDozing } from './dozing.js';

// All in milliseconds.
/** The longest spin ahead of other microtasks: a few hops of a message. */
const SHORT_SPIN = 0.003;
/** The longest spin once nothing else is ready to run: too short for I/O to notice. */
const SPIN = 0.05;
/** However fast requests complete, the event loop gets a turn this often. */
const SLICE = 0.5;
/** How long after the last event the loop is kept turning. */
const ALERT = 2;
/** How long after the last event the timer keeps its quicker pace. */
const DROWSY = 100;
/** Reading the clock costs as much as a poll. */
const POLLS_PER_CLOCK = 4;
/** Waits that follow one another within this time look at the clock ever more seldom. */
const QUICK = 0.02;
const MOST_SKIPS = 3;

let timer: { now(): number } | undefined;

/** Loads its module on first use: that would be a tenth of the start-up of every rank. */
function clock(): number {
  return (timer ??= process.getBuiltinModule('node:perf_hooks').performance).now();
}

const resolved = Promise.resolve();
let checkIsDue = false;
let spinIsDue = false;
let turnIsDue = false;
let dozing = false;
/** How many waits may start without a look at the clock, and how many of them are left. */
let skips = 0;
let skipsLeft = 0;
let lastEvent = 0;
let sliceEnd = 0;

/** Something new is awaited, or something has moved. */
export function wake(): void {
  if (checkIsDue || !isAwaiting()) return;
  checkIsDue = true;
  void resolved.then(check);
}

/** The short way for a request that nothing else is awaited beside. Returns whether it finished. */
export function spinOn(request: Request): boolean {
  if (isAwaiting()) return false;
  if (--skipsLeft < 0 && !hasTimeLeft()) return false;
  // The clock is first read once a wait is under way, when there is nothing better to do.
  for (let end = Infinity; ;) {
    for (let i = 0; i < POLLS_PER_CLOCK; i++) {
      advanceOne(Completion.TestSome, request);
      if (request.finished) return true;
    }
    const now = clock();
    if (now >= end) return false;
    end = Math.min(end, now + SHORT_SPIN);
  }
}

function hasTimeLeft(): boolean {
  const before = lastEvent;
  const now = noteEvent();
  const isInSlice = now <= sliceEnd;
  skipsLeft = skips = isInSlice && now - before < QUICK ? Math.min(2 * skips + 1, MOST_SKIPS) : 0;
  return isInSlice;
}

function noteEvent(): number {
  const now = (lastEvent = clock());
  if (!turnIsDue) scheduleTurn(now);
  return now;
}

function check(): void {
  checkIsDue = false;
  if (!isAwaiting()) return;
  const now = noteEvent();
  if (now > sliceEnd) return;
  spin(now + SHORT_SPIN);
  if (spinIsDue || !isAwaiting()) return;
  // From a microtask, this runs after all the others.
  spinIsDue = true;
  process.nextTick(spinAfterMicrotasks);
}

function spinAfterMicrotasks(): void {
  spinIsDue = false;
  if (spin(Math.min(clock() + SPIN, sliceEnd))) wake();
}

/** Returns whether something moved before `end`. */
function spin(end: number): boolean {
  if (!isAwaiting()) return false;
  do {
    for (let i = 0; i < POLLS_PER_CLOCK; i++) if (pollAwaited(false)) return true;
  } while (clock() < end);
  return false;
}

function scheduleTurn(now: number): void {
  if (dozing) {
    stopDozing();
    setDozing(false);
  }
  turnIsDue = true;
  sliceEnd = now + SLICE;
  setImmediate(turn);
}

function turn(): void {
  turnIsDue = false;
  if (!isAwaiting()) return;
  const now = clock();
  if (now - lastEvent > ALERT) return sweepOrDoze();
  scheduleTurn(now);
  if (spin(now + SPIN)) wake();
}

function sweepOrDoze(): void {
  dozing = false;
  if (pollAwaited(true)) wake();
  else if (isAwaiting()) return doze();
  setDozing(false);
}

function setDozing(isOn: boolean): void {
  dozing = isOn;
  setRelieved(isOn);
}

function doze(): void {
  setDozing(true);
  startDozing(sweepOrDoze, lastEvent + DROWSY - clock());
}

/** Asks `question` with the poller off the event loop; false unless it has been idle a while. */
export function withoutPoller(question: () => boolean): boolean {
  if (!dozing || !isAwaiting()) return false;
  stopDozing();
  const answer = question();
  doze();
  return answer;
}
