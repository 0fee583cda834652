import { checkOptions } from '../../core/arguments.js';
import { failType } from '../../errors/errors.js';

export interface AbortOptions {
  readonly signal?: AbortSignal;
}

export function checkSignal(signal: unknown): AbortSignal | undefined {
  if (signal === undefined || signal instanceof AbortSignal) return signal;
  return failType('signal', 'an AbortSignal', signal);
}

export function signalIn(options: AbortOptions | undefined): AbortSignal | undefined {
  if (options === undefined) return undefined;
  if (options instanceof AbortSignal) failType('options', '{ signal }', options);
  return checkSignal(checkOptions(options, ['signal']).signal);
}

/** Node's list of listeners takes linear time, and warns at ten: all waits on a signal share one. */
const listeners = new WeakMap<AbortSignal, Set<() => void>>();

function notifyAll(this: AbortSignal): void {
  // Latest first: a receive must not get the message that an earlier one has just given up.
  for (const listener of [...(listeners.get(this) ?? [])].reverse()) listener();
}

/** Calls `listener` when `signal` aborts. Returns a function that withdraws it. */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const shared = listeners.get(signal) ?? new Set();
  if (shared.size === 0) {
    listeners.set(signal, shared);
    signal.addEventListener('abort', notifyAll);
  }
  shared.add(listener);
  return () => {
    if (shared.delete(listener) && shared.size === 0)
      signal.removeEventListener('abort', notifyAll);
  };
}
