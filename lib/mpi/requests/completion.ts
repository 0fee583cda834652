/**
 * Waiting for and testing many requests. A request records its outcome when MPI completes it, and
 * stays active until one of these reports it, so all of them are exact on three native calls.
 */
import { failFreed } from '../../core/handle.js';
import { outOfLine } from '../../core/out-of-line.js';
import { context, failType, makeError, raise } from '../../errors/errors.js';
import { batchFor, Completion, copyOf } from './batch.js';
import { resume } from './interruptions.js';
import { advance, poll, waitForPlain } from './pending.js';
import { PersistentRequest } from './persistent.js';
import { runProgressHook } from './progress.js';
import { Flag, Request } from './request.js';
import { EMPTY_STATUS, emptyStatus, type Status } from './status.js';

/** `null`, and a request that has been waited for or not been started, count as inactive. */
export type Requests = readonly (Request | PersistentRequest | null)[];

/** Which request of a list completed, and how. */
export interface Completed {
  index: number;
  status: Status;
}

type Active = (Request | null)[];

function activeOf(entry: unknown, index: number): Request | null {
  let request: Request | null;
  if (entry instanceof Request) {
    request = entry;
  } else if (entry instanceof PersistentRequest) {
    if (entry.id < 0) failFreed('MPI_ERR_REQUEST', `requests[${index}]`);
    request = entry.current;
    if (request === null || request.freed) return null;
  } else {
    return entry === null ? null : failType(`requests[${index}]`, 'a request or null', entry);
  }
  if ((request.flags & (Flag.Freed | Flag.Reported)) === 0) return request;
  return request.freed ? failFreed('MPI_ERR_REQUEST', `requests[${index}]`) : null;
}

function open(call: string, requests: Requests): Active {
  const list = copyOf(call, requests);
  for (let i = 0; i < list.length; i++) list[i] = activeOf(list[i], i);
  return list as Active;
}

const enum Progress {
  Pending,
  Finished,
  Failed,
}

function progressOf(active: Active): Progress {
  let state = Progress.Finished;
  for (let i = 0; i < active.length; i++) {
    const request = active[i];
    if (request === null) continue;
    if (!request.finished) state = Progress.Pending;
    else if (request.error !== null) return Progress.Failed;
  }
  return state;
}

/** Reports those that have finished, in an error that tells how each request fared. */
function failInStatus(call: string, active: Active): never {
  const failed = active.findIndex((request) => request?.finished && request.error !== null);
  const cause = active[failed] as Request;
  const error = makeError(
    'MPI_ERR_IN_STATUS',
    `requests[${failed}] failed; error.statuses tells how each one fared. ${cause.error?.message}`,
    call,
  );
  error.cause = cause.error;
  error.statuses = active.map((request) => {
    if (request === null) return EMPTY_STATUS;
    if (!request.finished) {
      return emptyStatus(
        false,
        makeError('MPI_ERR_PENDING', 'it is still under way.', request.call),
      );
    }
    request.flags |= Flag.Reported;
    return request.status.error === request.error
      ? request.status
      : emptyStatus(false, request.error);
  });
  for (const request of active) if (request !== null) resume(request);
  context.subject = cause.subject;
  return raise(error);
}

/** Uses up `active`. */
function reportAll(active: Active): Status[] {
  const statuses: (Request | Status | null)[] = active;
  for (let i = 0; i < active.length; i++) {
    const request = active[i];
    statuses[i] = request === null ? EMPTY_STATUS : request.report();
  }
  return statuses as Status[];
}

const isFinished = (request: Request | null): boolean => request !== null && request.finished;
const noneActive = (active: Active): boolean => active.every((request) => request === null);

function reportFirst(active: Active): Completed | null {
  const index = active.findIndex(isFinished);
  return index < 0 ? null : { index, status: (active[index] as Request).report() };
}

function reportFinished(call: string, active: Active): Completed[] {
  if (progressOf(active) === Progress.Failed) failInStatus(call, active);
  const completed: Completed[] = [];
  active.forEach((request, index) => {
    if (request?.finished && !request.reported) completed.push({ index, status: request.report() });
  });
  return completed;
}

const waitForAll = outOfLine((active: Active): void => {
  for (;;) {
    advance(Completion.WaitAll, active);
    const state = progressOf(active);
    if (state === Progress.Finished) return;
    if (state === Progress.Failed) failInStatus('waitall', active);
  }
});

/** Blocks until all have completed. `MPI_Waitall` */
export function waitall(requests: Requests): Status[] {
  // As `open`, but the same pass fills the batch: each pass costs a twentieth of a small message.
  const list = copyOf('waitall', requests);
  const batch = batchFor(list.length);
  let length = 0;
  let arePlain = true;
  for (let i = 0; i < list.length; i++) {
    const request = activeOf(list[i], i);
    list[i] = request;
    if (request === null) continue;
    if (request.extras !== null) arePlain = false;
    else if (request.id >= 0) batch[length++] = request.id;
  }
  if (!arePlain || !waitForPlain(batch, length)) waitForAll(list as Active);
  return reportAll(list as Active);
}

/** The statuses if all have completed; else `null`, and all stay active. `MPI_Testall` */
export function testall(requests: Requests): Status[] | null {
  runProgressHook();
  const active = open('testall', requests);
  poll(active);
  const state = progressOf(active);
  if (state === Progress.Failed) failInStatus('testall', active);
  return state === Progress.Finished ? reportAll(active) : null;
}

/** Blocks until one has completed; `null` if none is active. `MPI_Waitany` */
export function waitany(requests: Requests): Completed | null {
  const active = open('waitany', requests);
  if (noneActive(active)) return null;
  while (!active.some(isFinished)) advance(Completion.WaitSome, active);
  return reportFirst(active);
}

/** One that has completed, or `null`. If none is active, the index is `null`. `MPI_Testany` */
export function testany(requests: Requests): { index: number | null; status: Status } | null {
  runProgressHook();
  const active = open('testany', requests);
  if (noneActive(active)) return { index: null, status: EMPTY_STATUS };
  if (!active.some(isFinished)) poll(active);
  return reportFirst(active);
}

/** Blocks until some have completed, and gives those; `null` if none is active. `MPI_Waitsome` */
export function waitsome(requests: Requests): Completed[] | null {
  const active = open('waitsome', requests);
  if (noneActive(active)) return null;
  if (active.some(isFinished)) poll(active);
  while (!active.some(isFinished)) advance(Completion.WaitSome, active);
  return reportFinished('waitsome', active);
}

/** All that have completed, perhaps none; `null` if none is active. `MPI_Testsome` */
export function testsome(requests: Requests): Completed[] | null {
  runProgressHook();
  const active = open('testsome', requests);
  if (noneActive(active)) return null;
  poll(active);
  return reportFinished('testsome', active);
}

/** The requests that have finished, with their statuses, all left active. */
function peek(call: string, requests: Requests): [Active, Completed[]] {
  const active = open(call, requests);
  poll(active);
  const completed = active.flatMap((request, index) =>
    request?.finished ? [{ index, status: request.getStatus() as Status }] : [],
  );
  return [active, completed];
}

/** As `testall`, but the requests stay active. `MPI_Request_get_status_all` */
export function getStatusAll(requests: Requests): Status[] | null {
  const [active] = peek('getStatusAll', requests);
  if (progressOf(active) === Progress.Pending) return null;
  return active.map((request) => request?.status ?? EMPTY_STATUS);
}

/** As `testany`, but the request stays active. `MPI_Request_get_status_any` */
export function getStatusAny(requests: Requests): { index: number | null; status: Status } | null {
  const [active, completed] = peek('getStatusAny', requests);
  return noneActive(active) ? { index: null, status: EMPTY_STATUS } : (completed[0] ?? null);
}

/** As `testsome`, but the requests stay active. `MPI_Request_get_status_some` */
export function getStatusSome(requests: Requests): Completed[] | null {
  const [active, completed] = peek('getStatusSome', requests);
  return noneActive(active) ? null : completed;
}
