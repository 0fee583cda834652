/**
 * Most libraries move a message only inside an MPI call. So while requests are pending, a timer that
 * keeps no process alive makes one. It completes nothing: that is for a wait, a test or an `await`.
 */
import { isAttached, native } from '../../core/addon.js';
import { outOfLine } from '../../core/out-of-line.js';
import { enter } from '../../errors/errors.js';

/** Mirrors native/mpi/requests/background.cc. */
const enum Found {
  Nothing,
  Waiting,
  Moving,
}

declare module '../../core/addon.js' {
  interface Addon {
    nudge(): Found;
  }
}

const SHORTEST_MS = 1;
const LONGEST_MS = 16;

// Not the global one, which a test framework may have replaced.
const { setTimeout } = process.getBuiltinModule('node:timers');

/** Until it has run. */
let due: object | null = null;
let isRelieved = false;

/** It wakes none of the program's code, which matters to whoever looks for a deadlock. */
export function isProgressTimer(timer: object): boolean {
  return timer === due;
}

const schedule = outOfLine((delay: number): void => {
  due = setTimeout(tick, delay, delay).unref();
});

function tick(delay: number): void {
  due = null;
  if (!isAttached() || isRelieved) return;
  enter('progress');
  const found = native.nudge();
  if (found === Found.Nothing) return;
  schedule(found === Found.Moving ? SHORTEST_MS : Math.min(2 * delay, LONGEST_MS));
}

/** A request has been started. */
export function keepMoving(): void {
  if (due === null) schedule(SHORTEST_MS);
}

/** Stops the timer while another makes MPI calls, since each wake-up costs CPU time. */
export function setRelieved(relieved: boolean): void {
  isRelieved = relieved;
  if (!relieved) keepMoving();
}
