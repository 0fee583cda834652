/**
 * The table of pending operations. It holds each one, and through it the arrays that MPI is using,
 * until the operation is seen to complete, whether or not the caller keeps the request.
 */
import { native } from '../../core/addon.js';
import { wasDetached } from '../../core/buffers/witness.js';
import { frame, Slot } from '../../core/frame.js';
import { fatal, onFinalize } from '../../core/hooks.js';
import { outOfLine } from '../../core/out-of-line.js';
import { isCancelled, StatusField } from '../../core/status-fields.js';
import { enter, makeError, type MpiError } from '../../errors/errors.js';
import { keepMoving } from './background.js';
import { batchFor, Completion, Row } from './batch.js';
import { interrupt, resume } from './interruptions.js';
import { seeThrough } from './leftovers.js';
import { mustPoll, progress, runProgressHook } from './progress.js';
import type { Request } from './request.js';
import { emptyStatus, readAnyStatus, readStatus } from './status.js';
import { RequestTable } from './table.js';

declare module '../../core/addon.js' {
  interface Addon {
    requestCancel(request: number): void;
    /** While set, a blocking wait on it is an error: only this thread could let it complete. */
    requestStall(request: number, stalled: boolean): void;
    requestFree(request: number): void;
    requestAbandon(request: number): void;
  }
}

export const enum Operation {
  Send,
  Receive,
  /** Cannot be cancelled: a collective, or an access to a window or file. */
  Other,
}

const table = new RequestTable();

/** How many requests the library has on our account: those pending, and the persistent ones. */
export const held = { count: 0 };

/** Requests that nobody waits for are found by testing all, each time their number has doubled. */
const FIRST_SWEEP = 256;
let nextSweep = FIRST_SWEEP;

export function track(request: Request): Request {
  table.set(request.id, request);
  keepMoving();
  held.count++;
  return request;
}

/** Gives a request, before it is tracked, a second native one to wait for. */
export function trackSecond(request: Request, id: number): void {
  request.extend().secondId = id;
  table.set(id, request);
  held.count++;
}

/** Tracks a request that its caller may never look at again. */
export function trackNew(request: Request): Request {
  track(request);
  if (held.count >= nextSweep) sweep();
  return request;
}

function sweep(): void {
  poll(table.entries);
  nextSweep = Math.max(FIRST_SWEEP, 2 * held.count);
}

export function pendingRequests(): Request[] {
  return [...new Set(table.entries)].filter((request) => request !== null);
}

function errorOf(request: Request, result: number): MpiError | null {
  if (result !== 0) return makeError(...native.describeError(result), request.call);
  if (!wasDetached(request.first) && !wasDetached(request.extend().second)) return null;
  return detachedError(request.call);
}

export function detachedError(call: string): MpiError {
  return makeError(
    'MPI_ERR_BUFFER',
    'a buffer was detached while the operation was pending: it was transferred, or its ' +
      'WebAssembly memory grew. Wait for it to complete first.',
    call,
  );
}

let unusualRows = 0;

/** As `settle`, for any request and any outcome. */
const settleAny = outOfLine((request: Request, rows: Int32Array, at: number): Request | null => {
  unusualRows = (unusualRows + 1) & 0xfffffff;
  const extras = request.extend();
  const error = errorOf(request, rows[at + Row.Error]);
  if (error?.code === 'MPI_ERR_PROC_FAILED_PENDING') {
    table.entries[request.id] = request;
    held.count++;
    return interrupt(request, error) ? request : null;
  }
  extras.error ??= error;
  if (rows[at + Row.Request] === extras.secondId) {
    extras.secondId = -1;
  } else {
    request.id = -1;
    const { operation, itemSize } = request;
    // The flag of a file access may be unset: see the fault `fileStatusLooksCancelled`.
    if (isCancelled(rows, at) && operation !== Operation.Other)
      request.status = emptyStatus(true, error);
    else if (itemSize >= 0) request.status = readAnyStatus(rows, at, itemSize, error);
  }
  if (!request.finished) return null;
  request.first = extras.second = null;
  return extras.listener !== null || (request.freed && extras.error !== null) ? request : null;
});

/** Records a row. Returns the request if someone must now be told that it has finished. */
function settle(rows: Int32Array, at: number): Request | null {
  const id = rows[at + Row.Request];
  const { entries } = table;
  const request = entries[id] as Request;
  entries[id] = null;
  held.count--;
  const unusual = rows[at + Row.Error] | rows[at + StatusField.Rest];
  if (unusual !== 0 || request.extras !== null || wasDetached(request.first))
    return settleAny(request, rows, at);
  request.id = -1;
  request.first = null;
  if (request.itemSize >= 0) request.status = readStatus(rows, at, request.itemSize);
  return null;
}

const completeBatch = outOfLine((how: Completion, batch: Int32Array, length: number): number => {
  frame[Slot.Mode] = how;
  frame[Slot.Item] = length;
  native.complete();
  const rows = frame[Slot.Result];
  // Listeners may call MPI, so they run once the batch has been read.
  let toTell: Request[] | null = null;
  for (let row = 0; row < rows; row++) {
    const request = settle(batch, row * Row.Length);
    if (request !== null) (toTell ??= []).push(request);
  }
  if (toTell !== null) toTell.forEach(tell);
  return rows;
});

function tell(request: Request): void {
  // There is no call left to throw it from.
  if (request.freed && request.error !== null) fatal(request.error);
  request.notify();
}

/** Returns how many native requests completed. A request's own error is recorded, not thrown. */
function complete(how: Completion, requests: readonly (Request | null)[]): number {
  const batch = batchFor(2 * requests.length);
  let length = 0;
  for (let i = 0; i < requests.length; i++) {
    const request = requests[i];
    if (request === null) continue;
    if (request.id >= 0) batch[length++] = request.id;
    if (request.secondId >= 0) batch[length++] = request.secondId;
  }
  return length === 0 ? 0 : completeBatch(how, batch, length);
}

/**
 * Waits for the requests in the batch, none of which has extras. Returns whether all have finished,
 * and none has failed; if not, the caller must look at each.
 */
export function waitForPlain(batch: Int32Array, length: number): boolean {
  if (length === 0 || mustPoll()) return false;
  const before = unusualRows;
  return completeBatch(Completion.WaitAll, batch, length) === length && unusualRows === before;
}

/** Tests the requests in one native call. Each that has completed records its outcome. */
export function poll(requests: readonly (Request | null)[]): number {
  return complete(Completion.TestSome, requests);
}

/** One step of a blocking wait: the caller goes on until it has what it needs. */
export function advance(how: Completion, requests: readonly (Request | null)[]): void {
  if (!mustPoll()) complete(how, requests);
  else if (poll(requests) === 0) {
    progress.onStall?.({ requests, all: how === Completion.WaitAll });
    runProgressHook();
  }
}

/** As `advance` or `poll`, for one unfinished request. */
export function advanceOne(how: Completion, request: Request): void {
  if (request.secondId >= 0 || (how !== Completion.TestSome && mustPoll())) {
    if (how === Completion.TestSome) poll([request]);
    else advance(how, [request]);
    return;
  }
  const batch = batchFor(1);
  batch[0] = request.id;
  completeBatch(how, batch, 1);
}

// Libraries warn, or hang, if receives are still posted at the end. What is pending after
// `seeThrough` is left to MPI_Finalize; the table keeps its arrays.
onFinalize(() => {
  enter('finalize');
  poll(table.entries);
  pendingRequests().forEach(resume);
  const unwanted = pendingRequests().filter(
    ({ operation, freed, id }) => operation === Operation.Receive && !freed && id >= 0,
  );
  for (const { id } of unwanted) native.requestCancel(id);
  poll(unwanted);
  const left = pendingRequests().map((request) => ({
    request,
    kind: (['send', 'receive', 'other'] as const)[request.operation],
  }));
  seeThrough(left, () => poll(table.entries));
  table.entries.forEach((request, id) => {
    if (request !== null && request.operation !== Operation.Other) native.requestAbandon(id);
  });
});
