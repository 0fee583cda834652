/** Refuses a request that would abort the library, or put its messages out of order. */
import { native } from '../../core/addon.js';
import { outOfLine } from '../../core/out-of-line.js';
import { context, enter, fail } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import { identifyLibrary } from '../../vendors/library.js';
import { held, Operation, pendingRequests, poll } from './pending.js';
import type { Request } from './request.js';

/** The library has 2^18, and needs some itself. */
const MOST_REQUESTS = 260_000;
/** Half the range of a sequence number, less the messages that a transport takes at once. */
const MOST_SENDS = 32_000;
/** A full queue gets this long to move, since its receiver may only be late. */
const PATIENCE_MS = 1000;
/** Looking at every request is slow, so a queue counts as full until it has this much room. */
const ROOM = 1000;

/** Below this many requests, no limit can have been reached. */
let safeCount = MOST_SENDS;
/** How many more sends no queue can be filled by; they are counted only above `safeCount`. */
let safeSends = 0;
let fullQueues: Request[][] = [];
let hasGivenUp = false;

const isPending = (request: Request): boolean => !request.finished;

function refuse(what: string): never {
  const { title } = identifyLibrary();
  return fail('MPI_ERR_OTHER', `${title} takes at most ${what}. Wait for some of them first.`);
}

/** The pending sends, by communicator and destination. */
function queuesOfSends(): Request[][] {
  const queues = new Map<unknown, Request[][]>();
  for (const request of pendingRequests()) {
    if (request.operation !== Operation.Send) continue;
    if (!queues.has(request.subject)) queues.set(request.subject, []);
    ((queues.get(request.subject) as Request[][])[request.dest] ??= []).push(request);
  }
  return [...queues.values()].flat();
}

function takeCensus(): void {
  const queues = queuesOfSends();
  const isFull = ({ length }: Request[]): boolean => length > MOST_SENDS - ROOM;
  fullQueues = queues.filter(isFull);
  const longest = queues.reduce(
    (most, queue) => (isFull(queue) ? most : Math.max(most, queue.length)),
    0,
  );
  safeSends = MOST_SENDS - longest;
}

/** Returns whether the queue has got room. */
function drain(queue: Request[]): boolean {
  for (let end = Date.now() + (hasGivenUp ? 0 : PATIENCE_MS); ;) {
    if (poll(queue) > 0) {
      queue = queue.filter(isPending);
      end = Date.now() + PATIENCE_MS;
    }
    hasGivenUp = queue.length > MOST_SENDS - ROOM;
    if (!hasGivenUp || Date.now() >= end) return !hasGivenUp;
  }
}

function hasRoomForSend(subject: unknown, dest: number): boolean {
  if (--safeSends < 0) takeCensus();
  const queue = fullQueues.find(([first]) => first.subject === subject && first.dest === dest);
  if (queue === undefined) return true;
  if (!drain(queue.filter(isPending))) return false;
  takeCensus();
  return true;
}

const admitAmongMany = outOfLine((count: number, dest: number): void => {
  const { call, subject } = context;
  // Throws inside a user op, where nothing may be polled.
  native.isThreadMain();
  const [fewRequests, fewSends] = [hasFault('fewRequests'), hasFault('sendsOvertake')];
  if (!fewSends) safeCount = fewRequests ? MOST_REQUESTS : Infinity;
  const isQueueFull = fewSends && dest >= 0 && !hasRoomForSend(subject, dest);
  if (fewRequests && held.count + count > MOST_REQUESTS) poll(pendingRequests());
  enter(call, subject);
  if (isQueueFull)
    refuse(`${MOST_SENDS - ROOM} pending sends to one rank, or it delivers them out of order`);
  if (fewRequests && held.count + count > MOST_REQUESTS)
    refuse(`${MOST_REQUESTS} requests at once`);
});

/** Before staging a call that makes `count` requests, one of which may be a send to `dest`. */
export function admit(count: number, dest = -1): void {
  if (held.count + count > safeCount) admitAmongMany(count, dest);
}
