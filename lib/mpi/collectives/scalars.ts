/** Single values in reductions, broadcasts and gathers. */
import { C_INT, checkInteger } from '../../core/arguments.js';
import type { Like, SendBuffer } from '../../core/buffers/types.js';
import { outOfLine } from '../../core/out-of-line.js';
import { checkInt64 } from '../../core/types/codecs.js';
import '../datatypes/records.js';
import { BOOL, DOUBLE_INT, type Located } from '../../core/types/predefined.js';
import type { RecordArray } from '../../core/types/record-array.js';
import { failType } from '../../errors/errors.js';
import { userOp } from '../ops/user-function.js';

/** A number goes as a `DOUBLE`, a bigint an `INT64`, a boolean a `BOOL`, a pair a `DOUBLE_INT`. */
export type Scalar = number | bigint | boolean | Located;

/** What a reduction of `S` returns when it is given no receive buffer. */
export type Reduced<S> = S extends number
  ? number
  : S extends bigint
    ? bigint
    : S extends boolean
      ? boolean
      : S extends Located
        ? Located
        : Like<S>;

/** What a gather of `S` returns when it is given no receive buffer. */
export type Collected<S> = S extends number
  ? Float64Array<ArrayBuffer>
  : S extends bigint
    ? BigInt64Array<ArrayBuffer>
    : S extends boolean
      ? RecordArray<boolean>
      : S extends SendBuffer
        ? Like<S>
        : RecordArray<Located>;

/** Buffers of one item, for the values of one JavaScript type. */
export interface Cell {
  readonly send: unknown;
  readonly recv: unknown;
  put(value: unknown): void;
  take(): Scalar;
}

const NUMBER_IN = new Float64Array(new ArrayBuffer(8));
const NUMBER_OUT = new Float64Array(new ArrayBuffer(8));

function bigintCell(): Cell {
  const [send, recv] = [new BigInt64Array(1), new BigInt64Array(1)];
  return {
    send,
    recv,
    put: (value) => void (send[0] = checkInt64(value, 'the value', true)),
    take: () => recv[0],
  };
}

function booleanCell(): Cell {
  const [send, recv] = [BOOL.array(1), BOOL.array(1)];
  return {
    send,
    recv,
    put: (value) => void (send.data[0] = Number(value)),
    take: () => recv.get(0),
  };
}

function pairCell(): Cell {
  const [send, recv] = [DOUBLE_INT.array(1), DOUBLE_INT.array(1)];
  const values = new Float64Array(send.data.buffer);
  const indices = new Int32Array(send.data.buffer);
  function put(pair: unknown): void {
    const { value, index } = pair as Located;
    if (typeof value !== 'number') failType('value', 'a number', value);
    indices[2] = checkInteger(index, 'index', C_INT);
    values[0] = value;
  }
  return { send, recv, put, take: () => recv.get(0) };
}

const NUMBER: Cell = {
  send: NUMBER_IN,
  recv: NUMBER_OUT,
  put: (value) => void (NUMBER_IN[0] = value as number),
  take: () => NUMBER_OUT[0],
};
const BIGINT = bigintCell();
const BOOLEAN = booleanCell();
const PAIR = pairCell();

function isPair(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'value' in value && 'index' in value;
}

/** Buffers that hold `value`, or null if it is no scalar. */
export function cellFor(value: unknown): Cell | null {
  let cell = NUMBER;
  if (typeof value !== 'number') {
    if (typeof value === 'bigint') cell = BIGINT;
    else if (typeof value === 'boolean') cell = BOOLEAN;
    else if (isPair(value)) cell = PAIR;
    else return null;
  }
  // A call from inside an op will be refused, and must not first overwrite the outer one's input.
  if (!userOp.running) cell.put(value);
  return cell;
}

const cellUnlessDescribed = outOfLine((value: unknown): Cell | null =>
  typeof value === 'object' && value !== null && 'data' in value ? null : cellFor(value),
);

/** As `cellFor`, where a buffer is the usual thing, whatever other fields its descriptor has. */
export function movedCellFor(value: unknown): Cell | null {
  return ArrayBuffer.isView(value) ? null : cellUnlessDescribed(value);
}
