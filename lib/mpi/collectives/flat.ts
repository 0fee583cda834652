/**
 * A view with a shape whose elements are not one run, in a collective that divides its buffers or
 * computes with them. MPI can do neither inside an item, so it gets a flat copy.
 */
import { failDetached } from '../../core/buffers/describe.js';
import {
  bufferOf,
  byteLengthOf,
  canChangeLength,
  offsetOf,
} from '../../core/buffers/intrinsics.js';
import { pin } from '../../core/buffers/pin.js';
import type { Axis, Strided } from '../../core/buffers/shapes.js';
import { RECV, type Side } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { outOfLine } from '../../core/out-of-line.js';
import type { Relay } from '../requests/persistent.js';

type Words = Uint8Array | Uint32Array;

/** Copies between `spread`, from `start` on along `axes`, and `flat`. Steps are in words. */
function copyAlong(axes: Axis[], spread: Words, start: number, flat: Words, back: boolean): void {
  let next = 0;
  (function walk(depth: number, at: number): void {
    const { length, step } = axes[depth];
    for (let i = 0; i < length; i++, at += step) {
      if (depth + 1 < axes.length) walk(depth + 1, at);
      else if (back) spread[at] = flat[next++];
      else flat[next++] = spread[at];
    }
  })(0, start);
}

class FlatCopy implements Relay {
  readonly data: ReturnType<Side['kind']['allocate']>;
  readonly isLost: () => boolean;
  readonly #copy: (back: boolean) => void;
  readonly #isWritten: boolean;

  constructor(
    side: Side,
    readonly view: View,
    { element, axes, elements }: Strided,
  ) {
    const { kind, offset, name } = side;
    const [bytes, begin, size] = [
      byteLengthOf.call(view),
      offsetOf.call(view),
      element.layout.extent,
    ];
    const word = (size | begin) % 4 === 0 ? 4 : 1;
    const Words = word === 4 ? Uint32Array : Uint8Array;
    const spread = new Words(bufferOf.call(view) as ArrayBuffer, begin, Math.floor(bytes / word));
    const flat = new Words((elements * size) / word);
    const steps = axes.map(({ length, step }) => ({ length, step: step / word }));
    if (size > word) steps.push({ length: size / word, step: 1 });
    this.data = kind.view(flat.buffer, 0, elements);
    this.#isWritten = side === RECV;
    this.isLost = () => spread.length === 0;
    this.#copy = (back) => {
      if (this.isLost()) failDetached(name);
      copyAlong(steps, spread, offset / word, flat, back);
    };
  }

  /** A receive buffer is read too: it may be in place, or be filled only in part. */
  beforeStart(): void {
    this.#copy(false);
  }

  afterFinish(): void {
    if (this.#isWritten) this.#copy(true);
  }
}

/** By the array that stands in for the view. */
const copies = new WeakMap<View, FlatCopy>();
export const flatCopies = { isAnyMade: false };

const flatten = outOfLine((side: Side, view: View, strided: Strided): View => {
  const copy = new FlatCopy(side, view, strided);
  copy.beforeStart();
  const flat = stage(side, { data: copy.data, type: strided.element });
  copies.set(flat, copy);
  flatCopies.isAnyMade = true;
  return flat;
});

/** As `stage`. The call must end in `done`, which copies the result back. */
export function stageFlat(side: Side, buffer: unknown): View {
  const view = stage(side, buffer);
  return side.strided === null ? view : flatten(side, view, side.strided);
}

/** What keeps the views, if any, in step with the copies `out` and `into`. */
export function relayFor(out: View, into: View, isPending: boolean): Relay | null {
  const made = [copies.get(out), copies.get(into)].filter((copy) => copy !== undefined);
  if (made.length === 0) return null;
  // The operation has started, so it is too late to refuse one that can shrink. MPI never sees it.
  for (const { view } of made) if (isPending && !canChangeLength(bufferOf.call(view))) pin(view);
  return {
    beforeStart: () => made.forEach((copy) => copy.beforeStart()),
    afterFinish: () => made.forEach((copy) => copy.afterFinish()),
    isLost: () => made.some((copy) => copy.isLost()),
  };
}
