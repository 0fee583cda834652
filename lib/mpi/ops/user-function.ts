/** Running a user op on the scratch arrays that native/mpi/ops/user_ops.cc fills. */
import { native } from '../../core/addon.js';
import { bufferOf, offsetOf } from '../../core/buffers/intrinsics.js';
import type { Kind } from '../../core/buffers/kinds.js';
import { pin } from '../../core/buffers/pin.js';
import type { Memory, View } from '../../core/buffers/types.js';
import { fatal } from '../../core/hooks.js';
import { roomFor, type Datatype } from '../../core/types/datatype.js';
import { context, fail, failType } from '../../errors/errors.js';

declare module '../../core/addon.js' {
  interface Addon {
    opCreate(
      type: number,
      commutative: boolean,
      scratch: Uint8Array,
      piece: number,
      /** With an array, `inout` is the part of it from byte `offset` on. */
      callback: (count: number, array?: View, offset?: number) => void,
      wholeElements: boolean,
    ): number;
    opFree(op: number): void;
  }
}

/** Sets `inout` to `input` op `inout`, item by item. `input` is from the lower ranks. */
export type OpFunction<Items extends Memory = Memory> = (
  input: Items,
  inout: Items,
  type: Datatype,
) => void;

/** Bytes of each argument at a time: both then stay in the processor's own caches. */
const PIECE_BYTES = 65_536;
const LARGEST_ITEM = 2 ** 30;

let shared: Uint8Array<ArrayBuffer> | undefined;

/** Whether a user op is running. */
export const userOp = { running: false };

function scratchFor(bytes: number): Uint8Array<ArrayBuffer> {
  const scratch =
    bytes > PIECE_BYTES ? new Uint8Array(2 * bytes) : (shared ??= new Uint8Array(2 * PIECE_BYTES));
  pin(scratch);
  return scratch;
}

/** Makes a native op that applies `combine` to items of `type`, shown as arrays of `kind`. */
export function bindUserFunction(
  combine: OpFunction,
  commutative: boolean,
  type: Datatype,
  kind: Kind,
): number {
  const { layout } = type;
  const elementSize = kind.type.layout.extent;
  const roundUp = (bytes: number, unit: number): number => Math.ceil(bytes / unit) * unit;
  const oneItem = roundUp(roomFor(layout, 1) + elementSize, 16);
  if (
    layout.size === 0 ||
    layout.extent <= 0 ||
    layout.trueLb < 0 ||
    Math.max(oneItem, layout.size) > LARGEST_ITEM
  ) {
    fail(
      'MPI_ERR_TYPE',
      'a user op needs a type that has data, runs forward from its start, and spans under 1 GiB.',
    );
  }
  const scratch = scratchFor(oneItem);
  const half = scratch.length / 2;
  const piece = Math.floor((half - oneItem) / layout.extent) + 1;

  // MPI passes a few lengths again and again, so their views are kept.
  const views = new Map<number, [Memory, Memory]>();
  function viewsFor(count: number): [Memory, Memory] {
    const length = Math.ceil(roomFor(layout, count) / elementSize);
    const pair: [Memory, Memory] = [
      kind.view(scratch.buffer, 0, length),
      kind.view(scratch.buffer, half, length),
    ];
    if (views.size >= 16) views.clear();
    views.set(count, pair);
    return pair;
  }

  function partOf(array: View, offset: number, count: number): Memory {
    const length = (count * layout.extent) / elementSize;
    return kind.view(bufferOf.call(array) as ArrayBuffer, offsetOf.call(array) + offset, length);
  }

  function run(count: number, array?: View, offset = 0): void {
    const { call, subject } = context;
    userOp.running = true;
    try {
      const pair = views.get(count) ?? viewsFor(count);
      const result: unknown = combine(
        pair[0],
        array ? partOf(array, offset, count) : pair[1],
        type,
      );
      if (result instanceof Promise) failType('a user op', 'synchronous', result);
    } catch (error) {
      // MPI cannot be told, and the other ranks would go on with a wrong result.
      fatal(error);
    }
    userOp.running = false;
    context.call = call;
    context.subject = subject;
  }

  const wholeElements = layout.extent % elementSize === 0;
  return native.opCreate(type.id, commutative, scratch, piece, run, wholeElements);
}
