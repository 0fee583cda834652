/** Reaches single cells of a block by their indices. */
import { failType, refuse, show } from './errors.js';
import type { Distribution } from './distribution.js';
import type { TypedArray } from './types.js';
import { forEachOffset } from './views.js';

/** Whether `i` is the index of a cell on an axis of the block, or of its halo. */
export function isInside(i: number, length: number, halo: number): boolean {
  return Number.isInteger(i) && i >= -halo && i < length + halo;
}

export function checkedIndex({ view, halo }: Distribution, ...indices: number[]): number {
  const { shape, stride, offset } = view;
  const odd = indices.findIndex((i) => typeof i !== 'number');
  if (odd >= 0) refuse('index', null, `an index must be a number, but is ${show(indices[odd])}.`);
  if (indices.length !== shape.length) {
    const detail = `${show(indices)} must have an index for each of the ${shape.length} axes.`;
    refuse('index', 'MPI_ERR_DIMS', detail);
  }
  if (!indices.every((i, axis) => isInside(i, shape[axis], halo[axis]))) {
    const block = `this rank's block of ${show(shape)} or its halo of ${show(halo)}`;
    refuse('index', 'MPI_ERR_ARG', `${show(indices)} is no cell of ${block}. Indices are local.`);
  }
  return indices.reduce((at, i, axis) => at + i * stride[axis], offset);
}

export type ValueAt = (...indices: number[]) => unknown;

/** Spreading a list for each cell would cost more than most functions do. */
function alongRow(valueAt: ValueAt, outer: readonly number[]): (last: number) => unknown {
  const [i, j] = outer;
  if (outer.length === 0) return valueAt;
  if (outer.length === 1) return (last) => valueAt(i, last);
  if (outer.length === 2) return (last) => valueAt(i, j, last);
  return (last) => valueAt(...outer, last);
}

/** Sets each cell of the block to `valueAt` of its global indices, which must be of type `kind`. */
export function fillBlock(
  { box, view }: Distribution,
  data: TypedArray,
  valueAt: ValueAt,
  kind: 'number' | 'bigint',
): void {
  if (typeof valueAt !== 'function') failType('valueAt', 'a function of the indices', valueAt);
  if (box === null) return;
  const last = box.shape.length - 1;
  const [first, length] = last < 0 ? [0, 1] : [box.start[last], box.shape[last]];
  const outer = box.start.slice(0, -1);
  forEachOffset(view, view, outer.length, (at) => {
    const valueOf = last < 0 ? () => valueAt() : alongRow(valueAt, outer);
    for (let i = 0; i < length; i++) {
      const value = valueOf(first + i);
      if (kind === 'number' ? typeof value !== 'number' : typeof value !== 'bigint') {
        failType(`the value for ${show([...outer, first + i])}`, `a ${kind}`, value);
      }
      data[at + i] = value as number | bigint;
    }
    for (let axis = last - 1; axis >= 0; axis--) {
      if (++outer[axis] < box.start[axis] + box.shape[axis]) break;
      outer[axis] = box.start[axis];
    }
  });
}
