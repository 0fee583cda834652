/** Work that must go on while this rank sits in a blocking call. */
import { context } from '../../errors/errors.js';
import type { Comm } from '../communicators/comm.js';
import type { Request } from './request.js';

/**
 * While `hook` is set, blocking point-to-point calls, probes and waits poll, and call it between
 * polls; tests call it too. A collective cannot poll, since its nonblocking form would not match
 * the blocking one on other ranks. It calls `beforeBlocking`, with its communicator if every member
 * takes part.
 */
export const progress: {
  hook: (() => void) | null;
  beforeBlocking: ((comm: Comm | null) => void) | null;
  running: boolean;
  /** For checked mode: such a poll, for all or any of some requests or for a probe, found nothing. */
  onStall:
    ((wanted: { requests: readonly (Request | null)[]; all: boolean } | 'probe') => void) | null;
} = {
  hook: null,
  beforeBlocking: null,
  running: false,
  onStall: null,
};

/** Whether a blocking call should poll. Those that the hook itself makes simply block. */
export function mustPoll(): boolean {
  return progress.hook !== null && !progress.running;
}

export function runProgressHook(): void {
  if (!mustPoll()) return;
  const { call, subject } = context;
  progress.running = true;
  try {
    progress.hook?.();
  } finally {
    progress.running = false;
    context.call = call;
    context.subject = subject;
  }
}
