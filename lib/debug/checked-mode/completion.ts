/** Turns every wait into polling, so that a waiting rank can still say what it is waiting for. */
import { Slot } from '../../core/frame.js';
import { Completion, Row } from '../../mpi/requests/batch.js';
import type { Request } from '../../mpi/requests/request.js';
import { COLLECTIVES } from '../interception/collectives.js';
import { addon, core, frame, intercept, interceptEach } from '../interception/core.js';
import { keysOf, namesLike } from '../interception/core.js';
import { outer } from '../interception/outermost.js';
import { describeCall, type Call } from './calls.js';
import { complete, forget, operations, peekUnobserved, unobserved } from './operations.js';
import { beforePosting } from './ready-sends.js';
import { idsOf, stall, type Wait } from './waiting.js';

/** Returns how many rows the addon has left in the batch. */
function recordRows(batch: Int32Array): number {
  const rows = frame[Slot.Result];
  for (let at = 0; at < rows * Row.Length; at += Row.Length) {
    complete(batch[at + Row.Request], { numbers: batch, at });
  }
  if (rows > 0) peekUnobserved();
  return rows;
}

/** Tests the `count` requests of the batch until some have completed. */
function pollBatch(batch: Int32Array, count: number, wait: () => Wait): void {
  for (;;) {
    frame[Slot.Mode] = Completion.TestSome;
    frame[Slot.Item] = count;
    addon.complete();
    if (recordRows(batch) > 0) return;
    stall(wait);
  }
}

function waitFor(ids: readonly number[], all: boolean, call = describeCall('')): Wait {
  return { call, all, needs: () => ids.map((id) => operations.get(id)?.need ?? null) };
}

/**
 * Finishes a blocking call that was started as these requests. It leaves the status of the first in
 * the frame, or throws, as the blocking call would have.
 */
export function block(call: Call, ...ids: number[]): void {
  const [first] = ids;
  const batch = core.batchFor(ids.length);
  let error = 0;
  while (ids.length > 0) {
    batch.set(ids);
    pollBatch(batch, ids.length, () => waitFor(ids, true, call));
    for (let at = 0; at < frame[Slot.Result] * Row.Length; at += Row.Length) {
      const id = batch[at + Row.Request];
      if (id === first) frame.set(batch.subarray(at, at + Row.Request), Slot.Status);
      error ||= batch[at + Row.Error];
      ids.splice(ids.indexOf(id), 1);
    }
  }
  if (error !== 0) core.fail(...addon.describeError(error));
}

/** For a wait that the core polls by itself, because it has objects to move meanwhile. */
export function stallOn(requests: readonly (Request | null)[], all: boolean): void {
  stall(() => ({ ...waitFor(requests.flatMap(idsOf), all), movesObjects: true }));
}

function watchFrees(): void {
  const { prototype } = core.Request;
  const { free } = prototype;
  prototype.free = function (this: Request): void {
    for (const id of this.freed ? [] : idsOf(this)) abandon(id);
    free.call(this);
  };
}

function abandon(id: number): void {
  const operation = operations.get(id);
  operation?.abandon();
  if (operation?.use.some(({ writes }) => writes)) unobserved.add(id);
}

/** The requests that only this rank can let complete. The addon refuses to wait for one. */
const stalled = new Set<number>();

function needsPolling(how: Completion, ids: Int32Array): boolean {
  if (how === Completion.WaitAll && stalled.size > 0 && ids.some((id) => stalled.has(id)))
    return false;
  return ids.some((id) => operations.has(id));
}

export function watchCompletions(): void {
  watchFrees();
  intercept((inner) => ({
    complete() {
      const how: Completion = frame[Slot.Mode];
      const count = frame[Slot.Item];
      const batch = core.batchFor(count);
      if (how === Completion.TestSome || !needsPolling(how, batch.subarray(0, count))) {
        inner.complete();
        recordRows(batch);
        return;
      }
      pollBatch(batch, count, () =>
        waitFor([...batch.subarray(0, count)], how === Completion.WaitAll),
      );
    },
    start() {
      beforePosting();
      inner.start();
      const batch = core.batchFor(1);
      const call = outer?.isOpaque ? describeCall('') : null;
      for (let i = 0; i < frame[Slot.Result]; i++) {
        const operation = operations.get(batch[i]);
        if (call !== null) operation?.chargeTo(call);
        operation?.start(false);
      }
    },
    requestStall(id, isStalled) {
      inner.requestStall(id, isStalled);
      if (isStalled) stalled.add(id);
      else stalled.delete(id);
    },
    requestCancel(id) {
      inner.requestCancel(id);
      const operation = operations.get(id);
      if (operation) operation.owed = false;
    },
    requestFree(id) {
      inner.requestFree(id);
      const operation = operations.get(id);
      if (!operation?.active) return forget(id);
      operation.persistent = false;
      abandon(id);
    },
    requestAbandon(id) {
      inner.requestAbandon(id);
      operations.delete(id);
      unobserved.delete(id);
    },
  }));
}

/** The calls, besides completions and collectives, in which a rank can hear from another. */
const HEARING =
  /^(win|file|comm|intercomm|cart|graph|distGraph|buffer|nudge|parrived|send|m?recv|m?probe)/;

/** After any of them the program may know that a freed receive is done, and read its array. */
export function watchForNews(): void {
  interceptEach([...namesLike(HEARING), ...keysOf(COLLECTIVES)], (inner) => (...args) => {
    const result = inner(...args);
    peekUnobserved();
    return result;
  });
}
