/** Leaves the polling to a native timer; see native/mpi/requests/dozing.cc. */
import { isAttached, native } from '../../core/addon.js';
import { RUNTIME } from '../../core/host.js';
import { Request } from '../requests/request.js';
import { everythingAwaited } from './awaited.js';

declare module '../../core/addon.js' {
  interface Addon {
    doze(
      callback: () => void,
      requests: number[],
      probes: number[],
      all: boolean,
      drowsyMs: number,
    ): void;
    stopDozing(): void;
  }
}

/** The timer asks about each one separately. More are tested quicker together, from here. */
const MOST_WATCHED = 16;

/** The native timer is libuv's, which only Node has. */
const HAS_LIBUV = RUNTIME === 'node';
let plainTimer: NodeJS.Timeout | undefined;

export function startDozing(callback: () => void, drowsyMs: number): void {
  if (!HAS_LIBUV) {
    clearTimeout(plainTimer);
    plainTimer = setTimeout(callback, drowsyMs > 0 ? 1 : 3);
    return;
  }
  const awaited = everythingAwaited(MOST_WATCHED + 1);
  const requests: number[] = [];
  const probes: number[] = [];
  for (const item of awaited.slice(0, MOST_WATCHED)) {
    if (item instanceof Request) requests.push(...[item.id, item.secondId].filter((id) => id >= 0));
    else probes.push(item.comm.id, item.source, item.tag);
  }
  native.doze(callback, requests, probes, awaited.length <= MOST_WATCHED, drowsyMs);
}

export function stopDozing(): void {
  if (!HAS_LIBUV) clearTimeout(plainTimer);
  else if (isAttached()) native.stopDozing();
}
