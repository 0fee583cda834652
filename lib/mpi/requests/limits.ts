/** Refuses a request that would abort the library. */
import { native } from '../../core/addon.js';
import { outOfLine } from '../../core/out-of-line.js';
import { context, enter, fail } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import { identifyLibrary } from '../../vendors/library.js';
import { held, pendingRequests, poll } from './pending.js';

/** A library with a limit has 2^18, and needs some itself. */
let mostRequests = 260_000;

export function refuseMore(what: string): never {
  const { title } = identifyLibrary();
  return fail('MPI_ERR_OTHER', `${title} takes at most ${what}. Wait for some of them first.`);
}

const admitAmongMany = outOfLine((count: number): void => {
  const { call, subject } = context;
  // Throws inside a user op, where nothing may be polled.
  native.isThreadMain();
  if (hasFault('fewRequests')) poll(pendingRequests());
  else mostRequests = Infinity;
  enter(call, subject);
  if (held.count + count > mostRequests) refuseMore(`${mostRequests} requests at once`);
});

/** Before staging a call that makes `count` requests. */
export function admit(count: number): void {
  if (held.count + count > mostRequests) admitAmongMany(count);
}
