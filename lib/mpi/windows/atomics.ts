/** The atomic calls on one element. Each has a form that waits, and returns the old value. */
import { native } from '../../core/addon.js';
import { below, checkInteger, checkOptions } from '../../core/arguments.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { RecvBuffer, SendBuffer, View } from '../../core/buffers/types.js';
import { Form, frame, wide } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { checkType, TypeClass, type Datatype } from '../../core/types/datatype.js';
import { BYTE } from '../../core/types/predefined.js';
import type { RecordArray } from '../../core/types/record-array.js';
import { fail } from '../../errors/errors.js';
import { codecOf } from '../datatypes/records.js';
import type { Op } from '../ops/op.js';
import { NO_OP } from '../ops/predefined.js';
import type { Peer } from './epochs.js';
import { aimOp, checkElement } from './operations.js';
import { aimAt, checkElements, TargetSlot } from './target.js';
import { Win } from './win.js';

declare module '../../core/addon.js' {
  interface Addon {
    winFetchAndOp(origin: View, result: View): void;
    /** `operands` has the new value, then the one to compare with. */
    winCompareAndSwap(operands: View, result: View): void;
  }
}

/** One element of `Data`, as JavaScript reads it. */
export type WindowValue<Data> = Data extends BigInt64Array | BigUint64Array
  ? bigint
  : Data extends RecordArray<infer Item>
    ? Item
    : number;

/** The type of the element, in a window of bytes or a dynamic one. */
export interface ValueOptions<T> {
  readonly type: Datatype<T>;
}

const SWAPPABLE = TypeClass.Integer | TypeClass.Address | TypeClass.Logical | TypeClass.Byte;

/** Room for two of the widest integers, or one of any predefined type. */
const CELL_BYTES = 32;

class Cell {
  readonly bytes = new Uint8Array(new ArrayBuffer(CELL_BYTES));
  readonly view = new DataView(this.bytes.buffer);
}

// The forms that wait can use the same cells every time.
const OPERANDS = new Cell();
const RESULT = new Cell();
const ZEROS = new Cell();

/** Stages one item of `type` as the target. */
function aimAtItem(win: Win, type: Datatype, rank: number, offset: number): Peer | null {
  if (!type.predefined) fail('MPI_ERR_TYPE', `it takes a predefined type, not a ${type.label}.`);
  checkElements(win, type);
  frame[TargetSlot.Type] = frame[TargetSlot.ElementType] = type.id;
  wide[TargetSlot.Count] = 1;
  return aimAt(win, Form.Blocking, rank, offset, 1);
}

function stageResult(result: unknown): View {
  const into = stage(RECV, result, 'the result');
  if (RECV.count !== 1)
    fail('MPI_ERR_COUNT', `the result holds ${RECV.contents}, but must hold 1.`);
  return into;
}

/** The type of a call that waits for its value. */
function valueType(win: Win, rank: number, options: ValueOptions<unknown> | undefined): Datatype {
  let type = win.element;
  if (options !== undefined) type = checkType(checkOptions(options, ['type']).type, 'type');
  else if (type === BYTE)
    fail('MPI_ERR_TYPE', 'the window holds bytes. Pass { type }, such as INT32.');
  if (!type.predefined) fail('MPI_ERR_TYPE', `it takes a predefined type, not a ${type.label}.`);
  win.epochs.checkLocked(checkInteger(rank, 'rank', below(win.ranks, 'MPI_ERR_RANK')));
  return type;
}

function stageCells(win: Win, type: Datatype, rank: number, offset: number): void {
  stage(SEND, OPERANDS.bytes);
  stage(RECV, RESULT.bytes);
  aimAtItem(win, type, rank, offset);
}

function awaitValue(win: Win, type: Datatype, rank: number): unknown {
  native.winFlush();
  win.epochs.release(rank);
  return codecOf(type, 'the element').read(RESULT.view, 0);
}

function fetchValue(
  win: Win,
  value: unknown,
  rank: number,
  offset: number,
  op: Op,
  options?: ValueOptions<unknown>,
): unknown {
  const type = valueType(win, rank, options);
  const codec = codecOf(type, 'the element');
  if (op !== NO_OP) codec.write(OPERANDS.view, 0, value, 'the value');
  stageCells(win, type, rank, offset);
  aimOp(op, type);
  native.winFetchAndOp(OPERANDS.bytes, RESULT.bytes);
  return awaitValue(win, type, rank);
}

function fetchInto(
  win: Win,
  buffer: unknown,
  result: unknown,
  rank: number,
  offset: number,
  op: Op,
): void {
  // Libraries read the origin even for NO_OP.
  const origin = stage(SEND, op === NO_OP ? ZEROS.bytes : buffer, 'the buffer');
  const into = stageResult(result);
  if (op !== NO_OP) {
    if (RECV.type.predefined) checkElement(RECV.type, SEND.type);
    if (SEND.count !== 1 || !SEND.type.predefined) {
      fail(
        'MPI_ERR_COUNT',
        `the buffer holds ${SEND.contents}, but must hold 1 ${RECV.type.label}.`,
      );
    }
  }
  const peer = aimAtItem(win, RECV.type, rank, offset);
  aimOp(op, RECV.type);
  if (peer === null) return;
  peer.hold(origin);
  peer.hold(into);
  native.winFetchAndOp(origin, into);
  win.epochs.accessed = true;
}

function writeOperands({ view }: Cell, type: Datatype, value: unknown, compare: unknown): void {
  if ((type.typeClass & SWAPPABLE) === TypeClass.None) {
    fail('MPI_ERR_TYPE', `it takes integers, booleans and bytes, not ${type.label}.`);
  }
  const codec = codecOf(type, 'the element');
  codec.write(view, 0, value, 'the value');
  codec.write(view, type.layout.size, compare, 'compare');
}

function swapValue(
  win: Win,
  value: unknown,
  compare: unknown,
  rank: number,
  offset: number,
  options?: ValueOptions<unknown>,
): unknown {
  const type = valueType(win, rank, options);
  writeOperands(OPERANDS, type, value, compare);
  stageCells(win, type, rank, offset);
  native.winCompareAndSwap(OPERANDS.bytes, RESULT.bytes);
  return awaitValue(win, type, rank);
}

function swapInto(
  win: Win,
  value: unknown,
  compare: unknown,
  result: unknown,
  rank: number,
  offset: number,
): void {
  const into = stageResult(result);
  const operands = new Cell();
  writeOperands(operands, RECV.type, value, compare);
  stage(SEND, operands.bytes);
  const peer = aimAtItem(win, RECV.type, rank, offset);
  if (peer === null) return;
  peer.hold(operands.bytes);
  peer.hold(into);
  native.winCompareAndSwap(operands.bytes, into);
  win.epochs.accessed = true;
}

type Swappable = number | bigint | boolean;

class Atomics<Data> {
  /**
   * Under a lock: combines `value` into one element of the target, waits, and returns what that
   * held before. `NO_OP` ignores `value`. `MPI_Fetch_and_op`, `MPI_Win_flush`
   */
  fetchAndOp(value: WindowValue<Data>, rank: number, offset: number, op: Op): WindowValue<Data>;
  fetchAndOp<T>(
    value: NoInfer<T>,
    rank: number,
    offset: number,
    op: Op,
    options: ValueOptions<T>,
  ): T;
  /** As `getAccumulate` on one element, and faster. It only starts. `MPI_Fetch_and_op` */
  fetchAndOp(
    buffer: SendBuffer | null,
    result: RecvBuffer,
    rank: number,
    offset: number,
    op: Op,
  ): void;
  fetchAndOp(this: Win, first: unknown, b: unknown, c: number, d: unknown, e?: unknown): unknown {
    this.open('fetchAndOp');
    if (typeof b === 'object') return fetchInto(this, first, b, c, d as number, e as Op);
    return fetchValue(this, first, b as number, c, d as Op, e as ValueOptions<unknown>);
  }

  /**
   * Under a lock: stores `value` in one integer of the target if that equals `compare`, waits, and
   * returns what it held before. `MPI_Compare_and_swap`, `MPI_Win_flush`
   */
  compareAndSwap(
    value: WindowValue<Data>,
    compare: WindowValue<Data>,
    rank: number,
    offset: number,
  ): WindowValue<Data>;
  compareAndSwap<T>(
    value: NoInfer<T>,
    compare: NoInfer<T>,
    rank: number,
    offset: number,
    options: ValueOptions<T>,
  ): T;
  /** Only starts, in any epoch. The old value goes to `result`. `MPI_Compare_and_swap` */
  compareAndSwap(
    value: Swappable,
    compare: Swappable,
    result: RecvBuffer,
    rank: number,
    offset: number,
  ): void;
  compareAndSwap(
    this: Win,
    value: unknown,
    compare: unknown,
    c: unknown,
    d: number,
    e?: unknown,
  ): unknown {
    this.open('compareAndSwap');
    if (typeof c === 'object') return swapInto(this, value, compare, c, d, e as number);
    return swapValue(this, value, compare, c as number, d, e as ValueOptions<unknown>);
  }
}

declare module './win.js' {
  interface Win<Data> extends Atomics<Data> {}
}

addMethods(Win, Atomics);
