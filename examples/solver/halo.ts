import type { Field } from './block.js';

/** Along an axis of the block, where the cells that touch no other rank's begin and end. */
export function interiorOf({ start, shape, globalShape }: Field, axis: number): number[] {
  const [first, end] = [start[axis], start[axis] + shape[axis]];
  const from = first > 0 ? 1 : 0;
  return [from, Math.max(from, shape[axis] - (end < globalShape[axis] ? 1 : 0))];
}
