/** What lets one function carry the blocking, nonblocking and persistent forms of an operation. */
import { hold, pin } from '../../core/buffers/pin.js';
import { NOTHING } from '../../core/buffers/side.js';
import type { View } from '../../core/buffers/types.js';
import { Form, frame, Slot } from '../../core/frame.js';
import { outOfLine } from '../../core/out-of-line.js';
import { context } from '../../errors/errors.js';
import { trackNew, type Operation } from './pending.js';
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
  frame[Slot.Comm] = target | 0;
  frame[Slot.Form] = form | 0;
  if (form !== Form.Blocking) pinBoth(first, second);
}

const pinBoth = outOfLine((first: View, second: View): void => {
  pin(first);
  pin(second);
});

/** The request whose handle the native call has left in the frame. */
export function newRequest(
  operation: Operation,
  itemSize: number,
  first: View,
  second: View = NOTHING,
): Request {
  const { call, subject } = context;
  const id = frame[Slot.Result];
  const request = new Request(id, call, subject, operation, itemSize, hold(first));
  if (second !== NOTHING) request.extend().second = hold(second);
  return trackNew(request);
}

/** The first step after the native call. */
export function launched<F extends Form>(
  form: F,
  operation: Operation,
  itemSize: number,
  first: View,
  second?: View,
): Launched<F> {
  const request =
    form === Form.Blocking ? undefined : requestOf(form, operation, itemSize, first, second);
  return request as Launched<F>;
}

const requestOf = outOfLine(
  (form: Form, operation: Operation, itemSize: number, first: View, second: View = NOTHING) => {
    if (form === Form.Nonblocking) return newRequest(operation, itemSize, first, second);
    const id = frame[Slot.Result];
    return new PersistentRequest(id, operation, itemSize, hold(first), hold(second));
  },
);
