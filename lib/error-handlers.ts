/** What happens when a call on a communicator, window or file fails. */
import { checkChoice } from './checks.js';
import type { MpiError } from './errors.js';
import { fatal } from './hooks.js';

/**
 * `'throw'` throws the error and `'fatal'` ends the job with it. A function sees the error first;
 * if it returns, the error is thrown all the same, since the call has no result to give.
 */
export type ErrorHandler<Subject> =
  'throw' | 'fatal' | { handle(error: MpiError, subject: Subject): void }['handle'];

export function checkHandler<Subject>(handler: ErrorHandler<Subject>): ErrorHandler<Subject> {
  if (typeof handler !== 'function') checkChoice(handler, 'a handler that is no function', NAMES);
  return handler;
}

const NAMES = ['throw', 'fatal'];
let handling = false;

export function runHandler<Subject>(
  handler: ErrorHandler<Subject>,
  error: MpiError,
  subject: Subject,
): void {
  if (handler === 'fatal') fatal(error);
  // An error in a handler's own calls would come back to it without end.
  if (handler === 'throw' || handling) return;
  handling = true;
  try {
    handler(error, subject);
  } finally {
    handling = false;
  }
}
