/** What happens when a call on a communicator, window or file fails. */
import { fail, failType, type ErrorCode, type MpiError } from '../errors/errors.js';
import { native } from './addon.js';
import { checkChoice, checkInteger, POSITIVE_INT } from './arguments.js';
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

/** The body of each `callErrhandler`: fails with a class and a message, or with a library's code. */
export function failOnRequest(code: ErrorCode | number, message = 'an error was raised.'): never {
  if (typeof code === 'number')
    fail(...native.describeError(checkInteger(code, 'code', POSITIVE_INT)));
  if (typeof code !== 'string') failType('code', "a string such as 'MPI_ERR_OTHER'", code);
  if (typeof message !== 'string') failType('message', 'a string', message);
  return fail(code, message);
}
