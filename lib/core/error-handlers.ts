/** What happens when a call on a communicator, window, file or session fails. */
import { fail, failType, type ErrorCode, type MpiError } from '../errors/errors.js';
import { native } from './addon.js';
import { checkChoice, checkInteger, POSITIVE_INT } from './arguments.js';
import { beforeUserCode } from './buffers/pin.js';
import { Handle } from './handle.js';
import { fatal } from './hooks.js';

/**
 * `'throw'` throws the error and `'fatal'` ends the job with it. A function sees the error first;
 * if it returns, the error is thrown all the same, since the call has no result to give.
 */
export type ErrorHandler<On> =
  'throw' | 'fatal' | { handle(error: MpiError, subject: On): void }['handle'];

const NAMES = ['throw', 'fatal'];
let handling = false;

/** An object with an error handler of its own, which sees the errors of the calls made on it. */
export abstract class Subject extends Handle {
  /** @internal */ handler: ErrorHandler<Subject> = 'throw';

  /** @internal Begins the public call `call`, or throws if the object cannot be used. */
  abstract open(call: string): void;

  /**
   * Sets what a failed call on it does. A new communicator inherits its parent's.
   * `MPI_Comm_create_errhandler`, `MPI_Comm_set_errhandler`, `MPI_Win_create_errhandler`,
   * `MPI_Win_set_errhandler`, `MPI_File_create_errhandler`, `MPI_File_set_errhandler`,
   * `MPI_Session_create_errhandler`, `MPI_Session_set_errhandler`
   */
  setErrhandler(handler: ErrorHandler<this>): void {
    this.open('setErrhandler');
    if (typeof handler !== 'function') checkChoice(handler, 'a handler that is no function', NAMES);
    this.handler = handler;
  }

  /**
   * `MPI_Comm_get_errhandler`, `MPI_Win_get_errhandler`, `MPI_File_get_errhandler`,
   * `MPI_Session_get_errhandler`
   */
  getErrhandler(): ErrorHandler<this> {
    this.open('getErrhandler');
    return this.handler;
  }

  /**
   * Fails as a call on it would: with a class and a message, or with a library's code.
   * `MPI_Comm_call_errhandler`, `MPI_Win_call_errhandler`, `MPI_File_call_errhandler`,
   * `MPI_Session_call_errhandler`
   */
  callErrhandler(code: ErrorCode | number, message = 'an error was raised.'): never {
    this.open('callErrhandler');
    if (typeof code === 'number')
      fail(...native.describeError(checkInteger(code, 'code', POSITIVE_INT)));
    if (typeof code !== 'string') failType('code', "a string such as 'MPI_ERR_OTHER'", code);
    if (typeof message !== 'string') failType('message', 'a string', message);
    return fail(code, message);
  }

  /** @internal */
  handleError(error: MpiError): void {
    const { handler } = this;
    if (handler === 'fatal') fatal(error);
    // An error in a handler's own calls would come back to it without end.
    if (handler === 'throw' || handling) return;
    beforeUserCode();
    handling = true;
    try {
      handler(error, this);
    } finally {
      handling = false;
    }
  }
}
