/** Staging the target of an access. The addon checks it against the target's window. */
import {
  below,
  checkInteger,
  checkOptions,
  COUNT,
  failRange,
  type Range,
} from '../../core/arguments.js';
import { arrivingPerItem, arrivingType } from '../../core/buffers/allocate.js';
import type { Side } from '../../core/buffers/side.js';
import { isStaged } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { PROC_NULL } from '../../core/constants.js';
import { Form, frame, Slot, wide } from '../../core/frame.js';
import { areAlike, checkType, type Datatype } from '../../core/types/datatype.js';
import { fail } from '../../errors/errors.js';
import type { Peer } from './epochs.js';
import type { Win } from './win.js';

/** Slots that an access has no other use for, the first two in `wide`. Mirrors native/mpi/windows/accesses.cc. */
export const enum TargetSlot {
  Offset = Slot.Item,
  Count = Slot.SendTag,
  Type = Slot.RecvTag,
  ElementType = Slot.Mode,
}

/** How the items lie in the target's window. By default they follow each other without holes. */
export interface TargetLayout {
  readonly type?: Datatype;
  /** By default, as many items of `type` as the buffer fills. */
  readonly count?: number;
}

const OFFSET: Range = { code: 'MPI_ERR_RMA_RANGE', min: 0, max: Number.MAX_SAFE_INTEGER };

/** @internal */
export function checkRank({ ranks }: Win, rank: unknown): number {
  if ((typeof rank === 'number' && rank >>> 0 === rank && rank < ranks) || rank === PROC_NULL) {
    return rank;
  }
  return failRange(rank, 'rank', below(ranks, 'MPI_ERR_RANK'), ', or PROC_NULL');
}

/** Reads the caller's object once, before anything is staged. */
export function readLayout(layout: TargetLayout | undefined): TargetLayout | undefined {
  if (layout === undefined) return undefined;
  const { type, count } = checkOptions(layout, ['type', 'count']);
  return { type, count };
}

/**
 * Numbers of one kind must not land among another. A window of bytes takes any.
 * @internal
 */
export function checkElements({ element }: Win, type: Datatype): void {
  if (type === element || element.layout.extent === 1) return;
  const [from, to] = [type.base, element.base];
  if (from === null || to === null || areAlike(from, to)) return;
  fail('MPI_ERR_TYPE', `the window holds ${to.label}, but the access is to ${from.label}.`);
}

/** Puts the type and the count of the target of `side` in the frame, and returns the type. */
export function aimLayout(win: Win, side: Side, layout: TargetLayout | undefined): Datatype {
  if (layout !== undefined || side.type !== win.element || !side.type.predefined) {
    return aimAnyLayout(win, side, layout ?? {});
  }
  frame[TargetSlot.Type] = side.type.id;
  wide[TargetSlot.Count] = side.count;
  return side.type;
}

function aimAnyLayout(win: Win, side: Side, layout: TargetLayout): Datatype {
  let type = arrivingType(side);
  let count = side.count * arrivingPerItem(side);
  if (layout.type !== undefined) {
    type = checkType(layout.type, "the target's type");
    count = side.bytes === 0 ? 0 : Math.max(1, Math.floor(side.bytes / (type.layout.size || 1)));
    const [from, to] = [side.type.base, type.base];
    if (side.bytes > 0 && from !== null && to !== null && !areAlike(from, to)) {
      fail('MPI_ERR_TYPE', `the buffer holds ${from.label}, but the target's type ${to.label}.`);
    }
  }
  if (layout.count !== undefined) count = checkInteger(layout.count, "the target's count", COUNT);
  if (count * type.layout.size !== side.bytes) {
    fail(
      'MPI_ERR_COUNT',
      `the buffer has ${side.bytes} bytes of data, but the target's ${count} ${type.label} ` +
        `have ${count * type.layout.size}.`,
    );
  }
  // No items match any others.
  if (side.bytes > 0) checkElements(win, type);
  frame[TargetSlot.Type] = type.use("the target's type");
  wide[TargetSlot.Count] = count;
  return type;
}

/**
 * All the staging of the usual access in a loop: the array of the call before, to a rank that has
 * been accessed already. Returns false for any other.
 */
export function aimAgain(
  win: Win,
  side: Side,
  buffer: unknown,
  rank: number,
  offset: number,
): buffer is View {
  const peer = win.epochs.current(rank);
  if (peer === null || typeof offset !== 'number' || offset >>> 0 !== offset) return false;
  if (!isStaged(side, buffer) || side.type !== win.element) return false;
  peer.hold(buffer);
  frame[Slot.Comm] = win.id;
  frame[Slot.Form] = Form.Blocking;
  frame[Slot.Dest] = rank;
  wide[TargetSlot.Offset] = offset;
  frame[TargetSlot.Type] = side.type.id;
  wide[TargetSlot.Count] = side.count;
  return true;
}

/** The last step before the native call. Null if there is nothing to call it for. */
export function aimAt(
  win: Win,
  form: Form,
  rank: number,
  offset: number,
  bytes: number,
): Peer | null {
  checkRank(win, rank);
  wide[TargetSlot.Offset] = checkInteger(offset, 'offset', OFFSET);
  if (rank === PROC_NULL) return null;
  if (form !== Form.Blocking) win.epochs.checkLocked(rank);
  const peer = win.epochs.target(rank);
  frame[Slot.Comm] = win.id;
  frame[Slot.Form] = form;
  frame[Slot.Dest] = rank;
  return bytes === 0 ? null : peer;
}
