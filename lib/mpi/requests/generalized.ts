/** Requests for work that the program does itself, to be waited for beside MPI's own. */
import { native } from '../../core/addon.js';
import { C_INT, checkBoolean, checkInteger, checkOptions, COUNT } from '../../core/arguments.js';
import { ANY_SOURCE, ANY_TAG } from '../../core/constants.js';
import { failFreed } from '../../core/handle.js';
import { enter, fail, failType, MpiError } from '../../errors/errors.js';
import { NO_STATUS } from './forms.js';
import { Operation, poll, track } from './pending.js';
import { Request } from './request.js';
import { Status } from './status.js';

declare module '../../core/addon.js' {
  interface Addon {
    grequestStart(): number;
    grequestComplete(request: number): void;
  }
}

export interface GeneralizedOptions {
  /** Called by `cancel()`. It should stop the work, and then complete the request as cancelled. */
  readonly cancel?: () => void;
}

/** What the status is to say. By default it is empty. */
export interface GeneralizedOutcome {
  readonly source?: number;
  readonly tag?: number;
  readonly bytes?: number;
  readonly cancelled?: boolean;
  /** Makes the wait throw this. */
  readonly error?: MpiError;
}

export class GeneralizedRequest extends Request {
  readonly #onCancel: (() => void) | undefined;
  #completed = false;

  /** @internal */
  constructor(id: number, onCancel: (() => void) | undefined) {
    super(id, 'grequestStart', null, Operation.Other, NO_STATUS, null);
    this.#onCancel = onCancel;
  }

  /**
   * Says that the work is done. `MPI_Grequest_complete`, `MPI_Status_set_elements`,
   * `MPI_Status_set_cancelled`, `MPI_Status_set_source`, `MPI_Status_set_tag`, `MPI_Status_set_error`
   */
  complete(outcome: GeneralizedOutcome = {}): void {
    enter('complete');
    const {
      source = ANY_SOURCE,
      tag = ANY_TAG,
      bytes = 0,
      cancelled = false,
      error = null,
    } = checkOptions(outcome, ['source', 'tag', 'bytes', 'cancelled', 'error']);
    if (error !== null && !(error instanceof MpiError)) failType('error', 'an MpiError', error);
    const size = checkInteger(bytes, 'bytes', COUNT);
    const status = new Status(
      checkInteger(source, 'source', C_INT),
      checkInteger(tag, 'tag', C_INT),
      size,
      size,
      checkBoolean(cancelled, 'cancelled'),
      error,
    );
    if (this.#completed) fail('MPI_ERR_REQUEST', 'the request has been completed already.');
    native.requestStall(this.id, false);
    native.grequestComplete(this.id);
    this.#completed = true;
    this.status = status;
    this.extend().error = error;
    poll([this]);
  }

  /** Calls the `cancel` that it was started with, unless it is complete. `MPI_Cancel` */
  override cancel(): void {
    enter('cancel');
    if (this.freed) failFreed('MPI_ERR_REQUEST', 'the request');
    if (!this.#completed) this.#onCancel?.();
  }
}

/** A request that completes when its `complete()` is called. `MPI_Grequest_start` */
export function grequestStart(options: GeneralizedOptions = {}): GeneralizedRequest {
  enter('grequestStart');
  const { cancel } = checkOptions(options, ['cancel']);
  if (cancel !== undefined && typeof cancel !== 'function')
    failType('cancel', 'a function', cancel);
  const request = new GeneralizedRequest(native.grequestStart(), cancel);
  native.requestStall(request.id, true);
  track(request);
  return request;
}
