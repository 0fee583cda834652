/** Boxes of cells, and where their cells lie in a flat array. Nothing here communicates. */
import type { TypedArray } from './types.js';

export interface Box {
  readonly start: readonly number[];
  readonly shape: readonly number[];
}

/** Cell `(i, j, ...)` is at `offset + i * stride[0] + j * stride[1] + ...`. */
export interface View {
  readonly shape: readonly number[];
  readonly stride: readonly number[];
  readonly offset: number;
}

export function volumeOf(shape: readonly number[]): number {
  return shape.includes(0) ? 0 : shape.reduce((product, length) => product * length, 1);
}

export function permute<T>(list: readonly T[], axes: readonly number[]): T[] {
  return axes.map((axis) => list[axis]);
}

/** Cells in row-major order, with no gaps. */
export function denseView(shape: readonly number[], offset = 0): View {
  const stride = shape.map((_, axis) => volumeOf(shape.slice(axis + 1)));
  return { shape, stride, offset };
}

/** The cells of `box`, which is counted from the view's first cell and may reach outside it. */
export function partOf({ stride, offset }: View, { start, shape }: Box): View {
  return { shape, stride, offset: start.reduce((at, i, axis) => at + i * stride[axis], offset) };
}

export function transposed({ shape, stride, offset }: View, axes: readonly number[]): View {
  return { shape: permute(shape, axes), stride: permute(stride, axes), offset };
}

/** Null if they have no cell in common. */
export function intersect(a: Box | null, b: Box | null): Box | null {
  if (a === null || b === null) return null;
  const start = a.start.map((first, axis) => Math.max(first, b.start[axis]));
  const shape = start.map(
    (first, axis) => Math.min(a.start[axis] + a.shape[axis], b.start[axis] + b.shape[axis]) - first,
  );
  return shape.every((length) => length > 0) ? { start, shape } : null;
}

/** Views of one shape, with the same cells in the same order on the fewest axes: at least one. */
export function simplify(...views: View[]): View[] {
  const shape: number[] = [];
  const strides = views.map((): number[] => []);
  views[0].shape.forEach((length, axis) => {
    if (length === 1) return;
    const joins = views.every(({ stride }, k) => strides[k].at(-1) === length * stride[axis]);
    const at = joins ? shape.length - 1 : shape.length;
    shape[at] = joins ? shape[at] * length : length;
    views.forEach(({ stride }, k) => (strides[k][at] = stride[axis]));
  });
  if (shape.length === 0) for (const list of [shape, ...strides]) list.push(1);
  return views.map(({ offset }, k) => ({ shape, stride: strides[k], offset }));
}

/**
 * Calls `visit` with the offsets in `a` and `b` of each place on their first `axes` axes, in
 * row-major order. The shape is that of `a`.
 */
export function forEachOffset(
  a: View,
  b: View,
  axes: number,
  visit: (inA: number, inB: number) => void,
): void {
  const walk = (axis: number, inA: number, inB: number): void => {
    if (axis === axes) return visit(inA, inB);
    const [length, stepA, stepB] = [a.shape[axis], a.stride[axis], b.stride[axis]];
    for (let i = 0; i < length; i++) walk(axis + 1, inA + i * stepA, inB + i * stepB);
  };
  walk(0, a.offset, b.offset);
}

/** Cuts a shape into boxes of at most `limit` cells, which follow each other in row-major order. */
export function slabsOf(shape: readonly number[], limit: number): Box[] {
  const slabs: Box[] = [];
  const cut = (start: number[]): void => {
    const axis = start.length;
    const rest = shape.slice(axis + 1);
    const step = Math.floor(limit / volumeOf(rest));
    for (let first = 0; first < shape[axis]; first += step || 1) {
      if (step === 0) cut([...start, first]);
      else {
        slabs.push({
          start: [...start, first, ...rest.map(() => 0)],
          shape: [...start.map(() => 1), Math.min(step, shape[axis] - first), ...rest],
        });
      }
    }
  };
  if (shape.length === 0) return [{ start: [], shape }];
  if (volumeOf(shape) > 0) cut([]);
  return slabs;
}

/** A view together with its array. */
export interface Cells<T extends TypedArray = TypedArray> extends View {
  readonly data: T;
}
