/**
 * Keeps sends in order on a library that numbers them in 16 bits. When its transport is full it
 * queues a send, and lets later small ones pass the queue: none may get half that range ahead. A
 * small standard send is pending only while it is queued, which is how a backlog shows.
 */
import { native } from '../../core/addon.js';
import { context, enter, type ErrorSubject } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import { refuseMore } from './limits.js';
import { Operation, pendingRequests, poll } from './pending.js';
import { Flag, type Request } from './request.js';

/** Sends between two looks for backlogs. */
const INTERVAL = 1024;
/** Further ahead than this, a send gives the queue a moment: sorting them costs the receiver. */
const EASY_LEAD = 256;
const MOMENT_MS = 10;
const LONGEST_LEAD = 31_000;
const PATIENCE_MS = 2000;
/** How many of the oldest are tested at once. */
const WINDOW = 64;

/** When it has run out, a send must go through `paced`. */
export const pace = { credit: INTERVAL };

/** The queued sends to one rank of one communicator. */
class Backlog {
  readonly #requests: Request[] = [];
  /** The place of each among all the sends. */
  readonly #numbers: number[] = [];
  #oldest = 0;
  #sent = 0;
  /** The receiver has let a moment pass, and has taken nothing since. */
  #isStalled = false;

  add(request: Request): void {
    this.#sent++;
    if ((request.flags & Flag.Small) === 0) return;
    this.#requests.push(request);
    this.#numbers.push(this.#sent);
  }

  /** How far the next send would be ahead of the oldest one queued. */
  get lead(): number {
    const requests = this.#requests;
    while (requests[this.#oldest]?.finished) this.#oldest++;
    if (this.#oldest > LONGEST_LEAD) {
      requests.splice(0, this.#oldest);
      this.#numbers.splice(0, this.#oldest);
      this.#oldest = 0;
    }
    return this.#oldest === requests.length ? 0 : this.#sent + 1 - this.#numbers[this.#oldest];
  }

  /** Polls until the lead is at most `lead`, or nothing has moved for `patience` ms. */
  #drain(lead: number, patience: number): boolean {
    for (let end = Date.now() + patience; this.lead > lead;) {
      if (poll(this.#requests.slice(this.#oldest, this.#oldest + WINDOW)) > 0) {
        this.#isStalled = false;
        end = Date.now() + patience;
      } else if (Date.now() >= end) return false;
    }
    return true;
  }

  /** Returns whether one more send is safe. */
  makeRoom(): boolean {
    // A poll costs the library a pass over its whole queue.
    const isDue = !this.#isStalled || this.#sent % EASY_LEAD === 0;
    if (isDue && !this.#drain(EASY_LEAD, this.#isStalled ? 0 : MOMENT_MS)) this.#isStalled = true;
    return this.#drain(LONGEST_LEAD - 1, PATIENCE_MS);
  }
}

type Backlogs = Map<ErrorSubject | null, Map<number, Backlog>>;

let backlogs: Backlogs = new Map();
let untilLook = 0;

const isSmall = ({ flags, finished }: Request): boolean => !finished && (flags & Flag.Small) !== 0;

function lookForBacklogs(): void {
  const sends = pendingRequests().filter(({ operation }) => operation === Operation.Send);
  poll(sends);
  const found: Backlogs = new Map();
  for (const request of sends.filter(isSmall)) {
    const { subject, dest } = request;
    const known = backlogs.get(subject)?.get(dest);
    const ofSubject = found.get(subject) ?? new Map<number, Backlog>();
    const backlog = known ?? ofSubject.get(dest) ?? new Backlog();
    found.set(subject, ofSubject.set(dest, backlog));
    if (known === undefined) backlog.add(request);
  }
  backlogs = found;
  untilLook = INTERVAL;
}

/** Renews the credit if the library has no need of pacing. */
export function needsPacing(): boolean {
  // Throws inside a user op, where nothing may be polled.
  native.isThreadMain();
  if (hasFault('sendsOvertake')) return true;
  pace.credit = 2 ** 30 - 1;
  return false;
}

/** Calls `start`, which starts a send to `dest`, once that is safe. */
export function paced(dest: number, start: () => Request): Request {
  const { call, subject } = context;
  if (!needsPacing()) return start();
  if (--untilLook < 0 || backlogs.size === 0) lookForBacklogs();
  pace.credit = backlogs.size === 0 ? INTERVAL : 0;
  const backlog = backlogs.get(subject)?.get(dest);
  const isSafe = backlog?.makeRoom() ?? true;
  enter(call, subject);
  if (!isSafe)
    refuseMore(`${LONGEST_LEAD} sends to a rank that is taking none, or it loses their order`);
  const request = start();
  backlog?.add(request);
  return request;
}
