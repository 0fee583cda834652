/** What every read and write does. A method's name says all that differs between them. */
import { native } from '../../core/addon.js';
import { checkInteger, type Range } from '../../core/arguments.js';
import { isDetached } from '../../core/buffers/intrinsics.js';
import { pin } from '../../core/buffers/pin.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { setCount, stage } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { ANY_SOURCE, ANY_TAG } from '../../core/constants.js';
import { Form, frame, Slot, wide } from '../../core/frame.js';
import { bytesIn } from '../../core/status-fields.js';
import { context, fail, makeError, MpiError, raise } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import { aim, launched, NO_STATUS } from '../requests/forms.js';
import { detachedError, Operation } from '../requests/pending.js';
import { progress } from '../requests/progress.js';
import { Request } from '../requests/request.js';
import { Status, wholeItems } from '../requests/status.js';
import { mustReadAsBytes, readAsBytes } from './converting.js';
import { mayReadForEver, stopAtEnd, watchEnd, watchFrom, type Correction } from './end-of-file.js';
import { FILE_BYTES, type MpiFile } from './file.js';
import { agreeOnStart, canAgreeOnOrder } from './ordered.js';
import {
  checkMovable,
  LONGEST_IN_BACKGROUND,
  mayFailToWrite,
  releaseLocks,
  SMALL_WRITE_BYTES,
} from './quirks.js';

type Verb = 'read' | 'write';
type Collective = 'All' | 'AtAll' | 'Ordered';
type Blocking = `${Verb}${'' | 'At' | 'Shared' | Collective}`;
type Nonblocking = `i${Exclude<Blocking, `${Verb}Ordered`>}`;
type Beginning = `${Verb}${Collective}Begin`;
type Ending = `${Verb}${Collective}End`;
type Access = Blocking | Nonblocking | Beginning;

/** A read takes its array from the second argument, and a write from the first. */
type NativeAccesses = Record<`file_${Access | Ending}`, (send?: View, recv?: View) => void>;

declare module '../../core/addon.js' {
  interface Addon extends NativeAccesses {}
}

/** The offsets, in elementary types, whose place in the file is still a safe integer. */
export function offsetsOf(file: MpiFile): Range {
  const { view } = file;
  const { size, extent } = view.filetype.layout;
  // With its holes, a tile may take far more of the file than it holds.
  const bytes =
    extent > size && size > 0 ? Math.floor(FILE_BYTES.max / extent) * size : FILE_BYTES.max;
  return { ...FILE_BYTES, max: Math.floor(bytes / view.etype.layout.size) };
}

const isWrite = (call: string): boolean => call.includes('write');
const isCollective = (call: string): boolean => /All|Ordered/.test(call);

/** What an access was asked to move. */
export interface Expectation {
  readonly bytes: number;
  /** The size of what its status counts. */
  readonly unitSize: number;
  readonly correct: Correction | null;
}

/** Checks an access, and stages its buffer. */
function prepare(
  file: MpiFile,
  call: Access,
  buffer: unknown,
  offset: unknown,
): [Expectation, View] {
  if (isCollective(call)) file.openCollective(call);
  else file.open(call);
  file.requireAccess(isWrite(call) ? 'write' : 'read');
  if (!/Shared|Ordered/.test(call)) file.requireRandomAccess();

  const side = isWrite(call) ? SEND : RECV;
  const data = stage(side, buffer, 'the buffer');
  const { etype } = file.view;
  if (side.bytes % etype.layout.size !== 0) {
    fail(
      'MPI_ERR_TYPE',
      `the buffer holds ${side.contents}, which is no whole number of the view's ${etype.label}.`,
    );
  }
  if (side.bytes > 0) file.requireData();
  checkMovable(side.type, file.view, call);
  if (call.includes('At')) wide[Slot.Item] = checkInteger(offset, 'offset', offsetsOf(file));
  if (call[0] === 'i' && isCollective(call) && side.bytes > LONGEST_IN_BACKGROUND) {
    const limit = `${LONGEST_IN_BACKGROUND} bytes a rank`;
    fail('MPI_ERR_COUNT', `libraries cut this form short past ${limit}. Use ${call.slice(1)}.`);
  }
  const { bytes, unitSize } = side;
  if (call.startsWith('readOrdered') && canAgreeOnOrder(file)) {
    const start = agreeOnStart(file, bytes);
    const again = stage(side, buffer, 'the buffer');
    return [{ bytes, unitSize, correct: watchFrom(file, start, again) }, again];
  }
  return [{ bytes, unitSize, correct: watchEnd(file, call, data) }, data];
}

/** A library may report a failed write as a short one. */
function shortfall(call: string, moved: number, wanted: number, name?: string): MpiError | null {
  if (!isWrite(call) || moved >= wanted) return null;
  return makeError('MPI_ERR_IO', `only ${moved} of ${wanted} bytes were written.`, name);
}

function statusOf(bytes: number, unitSize: number, error: MpiError | null = null): Status {
  return new Status(ANY_SOURCE, ANY_TAG, wholeItems(bytes, unitSize), bytes, false, error);
}

function outcome(call: string, { bytes, unitSize, correct }: Expectation): Status {
  const reported = bytesIn(frame, Slot.Status);
  const error = shortfall(call, reported, bytes);
  return error ? raise(error) : statusOf(correct?.(reported) ?? reported, unitSize);
}

/** Makes the blocking call for the staged access. */
function moveNow(file: MpiFile, call: Blocking, expected: Expectation, data: View): Status {
  const move = (memory: View): void => {
    aim(file.id, Form.Blocking, memory);
    native[`file_${call}`](memory, memory);
  };
  try {
    if (mustReadAsBytes(file, call, expected.correct !== null)) readAsBytes(data, move);
    else move(data);
  } catch (error) {
    if (isWrite(call)) releaseLocks(file);
    throw error;
  }
  return outcome(call, expected);
}

export function transfer(file: MpiFile, call: Blocking, buffer: unknown, offset?: number): Status {
  return moveNow(file, call, ...prepare(file, call, buffer, offset));
}

/** A request that has nothing left to do. */
function finishedRequest(file: MpiFile, status: Status): Request {
  const request = new Request(-1, context.call, file, Operation.Other, NO_STATUS, null);
  request.status = status;
  return request;
}

/** Whether the staged access of one rank can be left to the background. */
function suitsBackground(file: MpiFile, call: string, { bytes, correct }: Expectation): boolean {
  if (bytes > LONGEST_IN_BACKGROUND || correct !== null) return false;
  if (file.view.datarep === 'external32' && hasFault('external32OnlyBlocking')) return false;
  if (!isWrite(call)) return !mayReadForEver(file, call);
  return bytes > SMALL_WRITE_BYTES && !mayFailToWrite(file, bytes);
}

/** `settle` gives the request's status from the bytes that the library reports. */
function launch(
  file: MpiFile,
  call: Nonblocking,
  data: View,
  settle: (reported: number, request: Request) => Status,
): Request {
  aim(file.id, Form.Nonblocking, data);
  native[`file_${call}`](data, data);
  const request = launched(Form.Nonblocking, Operation.Other, 1, data);
  file.pending.add(request);
  request.onFinish(() => {
    // One that was freed is still under way, and closing must wait for it.
    if (!request.finished) return;
    file.pending.delete(request);
    request.status = settle(request.status.bytes, request);
  });
  return request;
}

/**
 * For a collective write that may fail. No rank can swap the call for another, so this one writes
 * its data alone, and then takes part with none. That done, the wait throws any error.
 */
function writeThenJoin(
  file: MpiFile,
  call: Nonblocking,
  expected: Expectation,
  data: View,
): Request {
  let error: MpiError | null = null;
  // The handler sees the error when the wait throws it.
  context.subject = null;
  try {
    moveNow(file, call.includes('At') ? 'writeAt' : 'write', expected, data);
  } catch (thrown) {
    if (!(thrown instanceof MpiError)) throw thrown;
    error = thrown;
  }
  context.subject = file;
  setCount(SEND, 0);
  return launch(file, call, data, (_, request) => {
    request.extend().error ??= error;
    return statusOf(error === null ? expected.bytes : 0, expected.unitSize, request.error);
  });
}

export function start(file: MpiFile, call: Nonblocking, buffer: unknown, offset?: number): Request {
  const [expected, data] = prepare(file, call, buffer, offset);
  const { bytes, unitSize, correct } = expected;
  if (!isCollective(call) && !suitsBackground(file, call, expected)) {
    return finishedRequest(file, moveNow(file, call.slice(1) as Blocking, expected, data));
  }
  if (isCollective(call)) {
    if (isWrite(call) && bytes > 0 && mayFailToWrite(file, bytes)) {
      return writeThenJoin(file, call, expected, data);
    }
    stopAtEnd(file, call);
  }
  return launch(file, call, data, (reported, request) => {
    const error = (request.extend().error ??= shortfall(call, reported, bytes, request.call));
    return statusOf(error ? reported : (correct?.(reported) ?? reported), unitSize, error);
  });
}

export function begin(file: MpiFile, call: Beginning, buffer: unknown, offset?: number): void {
  const [expected, data] = prepare(file, call, buffer, offset);
  pin(data);
  let early: Status | null = null;
  if (call === 'readOrderedBegin' && (expected.correct !== null || mayReadForEver(file, call))) {
    early = moveNow(file, 'readOrdered', expected, data);
  } else {
    stopAtEnd(file, call);
    aim(file.id, Form.Blocking, data);
    native[`file_${call}`](data, data);
  }
  const ending = call.replace('Begin', 'End') as Ending;
  file.split = { ending, data, expected, early, finish: () => end(file, ending) };
}

export function end(file: MpiFile, call: Ending): Status {
  progress.beforeBlocking?.(null);
  file.open(call);
  const { split } = file;
  if (split?.ending !== call) {
    fail('MPI_ERR_OTHER', `no ${call.replace('End', 'Begin')} is under way.`);
  }
  file.split = null;
  if (split.early !== null) return split.early;
  aim(file.id, Form.Blocking, split.data);
  native[`file_${call}`]();
  const status = outcome(call, split.expected);
  return isDetached(split.data) ? raise(detachedError(call)) : status;
}
