/** What every read and write does. A method's name says all that differs between them. */
import { native } from '../../core/addon.js';
import { checkInteger, type Range } from '../../core/arguments.js';
import { pin } from '../../core/buffers/pin.js';
import { RECV, SEND, type Side } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { ANY_SOURCE, ANY_TAG } from '../../core/constants.js';
import { Form, frame, Slot, wide } from '../../core/frame.js';
import { bytesIn } from '../../core/status-fields.js';
import { context, fail, makeError, raise, type MpiError } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import { aim, launched, NO_STATUS } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import { progress } from '../requests/progress.js';
import { Request } from '../requests/request.js';
import { Status, wholeItems } from '../requests/status.js';
import { mayReadForEver, stopAtEnd } from './end-of-file.js';
import { FILE_BYTES, type MpiFile } from './file.js';
import { checkMovable, LONGEST_IN_BACKGROUND, suitsBackground } from './quirks.js';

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
export function offsetsOf({ view }: MpiFile): Range {
  const { size, extent } = view.filetype.layout;
  // With its holes, a tile may take far more of the file than it holds.
  const bytes =
    extent > size && size > 0 ? Math.floor(FILE_BYTES.max / extent) * size : FILE_BYTES.max;
  return { ...FILE_BYTES, max: Math.floor(bytes / view.etype.layout.size) };
}

const isWrite = (call: string): boolean => call.includes('write');
const isCollective = (call: string): boolean => /All|Ordered/.test(call);

/** Checks and stages an access. `SEND` or `RECV`, whichever it returns, then describes the buffer. */
function prepare(file: MpiFile, call: Access, buffer: unknown, offset: unknown): [Side, View] {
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
  return [side, data];
}

/** A library may report a failed write as a short one. */
function shortfall(call: string, moved: number, wanted: number, name?: string): MpiError | null {
  if (!isWrite(call) || moved >= wanted) return null;
  return makeError('MPI_ERR_IO', `only ${moved} of ${wanted} bytes were written.`, name);
}

function statusOf(bytes: number, itemSize: number, error: MpiError | null = null): Status {
  return new Status(ANY_SOURCE, ANY_TAG, wholeItems(bytes, itemSize), bytes, false, error);
}

function outcome(call: string, wanted: number, itemSize: number): Status {
  const moved = bytesIn(frame, Slot.Status);
  const error = shortfall(call, moved, wanted);
  return error ? raise(error) : statusOf(moved, itemSize);
}

export function transfer(file: MpiFile, call: Blocking, buffer: unknown, offset?: number): Status {
  const [side, data] = prepare(file, call, buffer, offset);
  aim(file.id, Form.Blocking, data);
  native[`file_${call}`](data, data);
  return outcome(call, side.bytes, side.type.layout.size);
}

/** A request that has nothing left to do. */
function finishedRequest(file: MpiFile, status: Status): Request {
  const request = new Request(-1, context.call, file, Operation.Other, NO_STATUS, null);
  request.status = status;
  return request;
}

export function start(file: MpiFile, call: Nonblocking, buffer: unknown, offset?: number): Request {
  const [{ bytes, type }, data] = prepare(file, call, buffer, offset);
  const itemSize = type.layout.size;
  aim(file.id, Form.Nonblocking, data);
  const isTooLong = bytes > LONGEST_IN_BACKGROUND;
  const isUnconverted = file.view.datarep === 'external32' && hasFault('external32OnlyBlocking');
  if (isCollective(call)) {
    if (isTooLong) {
      const limit = `${LONGEST_IN_BACKGROUND} bytes a rank`;
      fail('MPI_ERR_COUNT', `libraries cut this form short past ${limit}. Use ${call.slice(1)}.`);
    }
    stopAtEnd(file, call);
  } else if (
    isTooLong ||
    isUnconverted ||
    (isWrite(call) ? !suitsBackground(file.path, bytes, file.ranks) : mayReadForEver(file, call))
  ) {
    native[`file_${call.slice(1) as Blocking}`](data, data);
    return finishedRequest(file, outcome(call, bytes, itemSize));
  }
  native[`file_${call}`](data, data);
  const request = launched(Form.Nonblocking, Operation.Other, itemSize, data);
  file.pending.add(request);
  request.onFinish(() => {
    // One that was freed is still under way, and closing must wait for it.
    if (!request.finished) return;
    file.pending.delete(request);
    request.extend().error ??= shortfall(call, request.status.bytes, bytes, request.call);
    request.status = statusOf(request.status.bytes, itemSize, request.error);
  });
  return request;
}

export function begin(file: MpiFile, call: Beginning, buffer: unknown, offset?: number): void {
  const [{ bytes, type }, data] = prepare(file, call, buffer, offset);
  pin(data);
  aim(file.id, Form.Blocking, data);
  const itemSize = type.layout.size;
  let early: Status | null = null;
  if (call === 'readOrderedBegin' && mayReadForEver(file, call)) {
    native.file_readOrdered(data, data);
    early = outcome(call, bytes, itemSize);
  } else {
    stopAtEnd(file, call);
    native[`file_${call}`](data, data);
  }
  const ending = call.replace('Begin', 'End') as Ending;
  file.split = { ending, data, bytes, itemSize, early, finish: () => end(file, ending) };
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
  return outcome(call, split.bytes, split.itemSize);
}
