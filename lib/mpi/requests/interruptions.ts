/**
 * When a rank dies under fault tolerance, a receive from any source reports an error and stays
 * posted. Until a wait has passed that error on, the request seems to have finished with it.
 */
import type { MpiError } from '../../errors/errors.js';
import type { Request } from './request.js';

/** Returns whether anybody can be told. The request stays in the table, and holds its array. */
export function interrupt(request: Request, error: MpiError): boolean {
  if (request.freed) return false;
  const extras = request.extend();
  extras.postedId = request.id;
  extras.error = error;
  request.id = -1;
  return request.finished;
}

export function isInterrupted({ extras }: Request): boolean {
  return extras !== null && extras.postedId >= 0;
}

/** Makes an interrupted request pending again. */
export function resume(request: Request): void {
  if (!isInterrupted(request)) return;
  const extras = request.extend();
  request.id = extras.postedId;
  request.unreport();
  extras.postedId = -1;
  extras.error = null;
}
