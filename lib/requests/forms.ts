/** What lets one function carry the blocking, nonblocking and persistent forms of an operation. */
import { lengthOf } from '../buffers/intrinsics.js';
import { pin } from '../buffers/pin.js';
import { NOTHING } from '../buffers/stage.js';
import type { View } from '../buffers/types.js';
import { context } from '../errors.js';
import { Form, frame, Slot } from '../frame.js';
import { sweepIfDue, track, type Operation } from './pending.js';
import { PersistentRequest } from './persistent.js';
import { Request } from './request.js';

export type Launched<F extends Form> = F extends Form.Blocking
  ? undefined
  : F extends Form.Nonblocking
    ? Request
    : PersistentRequest;

/** The `itemSize` of an operation whose status says nothing. */
export const NO_STATUS = -1;

/** The last step before a native call on the handle `target`. */
export function aim(target: number, form: Form, first: View, second: View = NOTHING): void {
  frame[Slot.Comm] = target;
  frame[Slot.Form] = form;
  if (form === Form.Blocking) return;
  if (first !== NOTHING) pin(first);
  if (second !== NOTHING) pin(second);
}

/** What a request holds on to: nothing for an empty array. */
export function inUse(view: View): View | null {
  return view !== NOTHING && lengthOf.call(view) > 0 ? view : null;
}

/** The request whose handle the native call has left in the frame. */
export function newRequest(
  operation: Operation,
  itemSize: number,
  first: View,
  second: View = NOTHING,
  secondId = -1,
): Request {
  const { call, subject } = context;
  const id = frame[Slot.Result] | 0;
  const request = new Request(id, call, subject, operation, itemSize, inUse(first), inUse(second));
  request.secondId = secondId;
  track(request);
  sweepIfDue();
  return request;
}

/** The first step after the native call. */
export function launched<F extends Form>(
  form: F,
  operation: Operation,
  itemSize: number,
  first: View,
  second: View = NOTHING,
): Launched<F> {
  if (form === Form.Blocking) return undefined as Launched<F>;
  if (form === Form.Nonblocking)
    return newRequest(operation, itemSize, first, second) as Launched<F>;
  const id = frame[Slot.Result] | 0;
  return new PersistentRequest(id, operation, itemSize, inUse(first), inUse(second)) as Launched<F>;
}
