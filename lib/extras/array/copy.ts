/** Copies cells between two views within one rank. */
import type { TypedArray } from './types.js';
import { forEachOffset, simplify, transposed, type Cells, type View } from './views.js';

export type Copy = (source: TypedArray, target: TypedArray) => void;

/** Two axes of a copy: `rows` lines of `length` cells, with the strides of each side. */
interface Plane {
  /** The elements in a cell: more than one for a short last axis, such as a complex number's. */
  readonly unit: number;
  readonly rows: number;
  readonly length: number;
  readonly fromRow: number;
  readonly fromCell: number;
  readonly toRow: number;
  readonly toCell: number;
}

type CopyPlane = (s: TypedArray, from: number, t: TypedArray, to: number, plane: Plane) => void;

/** From this many cells in a row on, `set` repays the view that it needs. */
const LONG_RUN = 48;
/** The same, where the view is made in advance. */
const SHORT_LINE = 12;
/** The side of a tile whose rows stay in the cache while it is transposed. */
const TILE = 64;
/** So many rows of a source are read side by side, which even one set of the cache can hold. */
const STRIP = 8;

const copyRuns: CopyPlane = (source, from, target, to, { rows, length, fromRow, toRow }) => {
  const [s, t] = [source as Uint8Array, target as Uint8Array];
  for (let row = 0; row < rows; row++, from += fromRow, to += toRow) {
    if (s === t) t.copyWithin(to, from, from + length);
    else t.set(s.subarray(from, from + length), to);
  }
};

function copyLine(
  source: TypedArray,
  from: number,
  fromStep: number,
  target: TypedArray,
  to: number,
  toStep: number,
  length: number,
): void {
  for (let i = 0; i < length; i++, from += fromStep, to += toStep) target[to] = source[from];
}

const copyCells: CopyPlane = (source, from, target, to, plane) => {
  const { rows, length, fromRow, fromCell, toRow, toCell } = plane;
  for (let row = 0; row < rows; row++, from += fromRow, to += toRow) {
    copyLine(source, from, fromCell, target, to, toCell, length);
  }
};

/** For a source that is contiguous from row to row, and a target that is along each row. */
const copyTiles: CopyPlane = (source, from, target, to, { rows, length, fromCell, toRow }) => {
  for (let top = 0; top < rows; top += TILE) {
    const height = Math.min(TILE, rows - top);
    for (let left = 0; left < length; left += TILE) {
      const width = Math.min(TILE, length - left);
      const [s, t] = [from + top + left * fromCell, to + top * toRow + left];
      transposeTile(source, s, fromCell, target, t, toRow, height, width);
    }
  }
};

const copyUnits: CopyPlane = (source, from, target, to, plane) => {
  const { unit, rows, length, fromRow, fromCell, toRow, toCell } = plane;
  for (let left = 0; left < length; left += STRIP) {
    const width = Math.min(STRIP, length - left);
    for (let row = 0; row < rows; row++) {
      let s = from + row * fromRow + left * fromCell;
      let t = to + row * toRow + left * toCell;
      for (let i = 0; i < width; i++, s += fromCell, t += toCell) {
        for (let k = 0; k < unit; k++) target[t + k] = source[s + k];
      }
    }
  }
};

/** Four rows at once, so that each line of the source's cache is fetched fewer times. */
function transposeTile(
  source: TypedArray,
  from: number,
  fromCell: number,
  target: TypedArray,
  to: number,
  toRow: number,
  height: number,
  width: number,
): void {
  let row = 0;
  for (; row + 4 <= height; row += 4) {
    const first = to + row * toRow;
    for (let t = first, s = from + row; t < first + width; t++, s += fromCell) {
      target[t] = source[s];
      target[t + toRow] = source[s + 1];
      target[t + 2 * toRow] = source[s + 2];
      target[t + 3 * toRow] = source[s + 3];
    }
  }
  for (; row < height; row++) {
    const first = to + row * toRow;
    for (let t = first, s = from + row; t < first + width; t++, s += fromCell)
      target[t] = source[s];
  }
}

/** The same cells, with the axis on which `to` is densest last, and that of `from` before it. */
function arrange(from: View, to: View): View[] {
  const byTarget = to.shape.map((_, axis) => axis).sort((a, b) => to.stride[b] - to.stride[a]);
  const views = simplify(transposed(from, byTarget), transposed(to, byTarget));
  const { stride } = views[0];
  const [densest, last] = [stride.indexOf(Math.min(...stride)), stride.length - 1];
  if (densest === last) return views;
  const others = [...stride.keys()].filter((axis) => axis !== densest && axis !== last);
  return views.map((view) => transposed(view, [...others, densest, last]));
}

/** Prepares a copy between views of one shape, which have some cells and none in common. */
export function planCopy(fromView: View, toView: View): Copy {
  let [from, to] = arrange(fromView, toView);
  const run = from.stride.at(-1) === 1 && to.stride.at(-1) === 1 ? (from.shape.at(-1) ?? 1) : 1;
  const unit = from.shape.length > 2 && run < LONG_RUN ? run : 1;
  if (unit > 1) {
    const outer = [...from.shape.keys()].slice(0, -1);
    [from, to] = arrange(transposed(from, outer), transposed(to, outer));
  }
  const last = from.shape.length - 1;
  const plane: Plane = {
    unit,
    rows: from.shape[last - 1] ?? 1,
    length: from.shape[last],
    fromRow: from.stride[last - 1] ?? 0,
    fromCell: from.stride[last],
    toRow: to.stride[last - 1] ?? 0,
    toCell: to.stride[last],
  };
  let copy = copyCells;
  if (unit > 1) copy = copyUnits;
  else if (plane.toCell === 1 && plane.fromCell === 1 && plane.length >= LONG_RUN) copy = copyRuns;
  else if (plane.toCell === 1 && plane.fromRow === 1) copy = copyTiles;

  if (last < 2) return (source, target) => copy(source, from.offset, target, to.offset, plane);
  return (source, target) =>
    forEachOffset(from, to, last - 1, (s, t) => copy(source, s, target, t, plane));
}

/** As `planCopy`, for a copy that is always between the same two arrays, and often small. */
export function bindCopy(source: Cells, target: Cells): () => void {
  const [from, to] = simplify(source, target);
  const [s, t] = [source.data as Uint8Array, target.data as Uint8Array];
  if (from.shape.length > 1) {
    const copy = planCopy(source, target);
    return () => copy(s, t);
  }
  const [[length], [fromStep], [toStep]] = [from.shape, from.stride, to.stride];
  if (fromStep !== 1 || toStep !== 1 || length < SHORT_LINE) {
    return () => copyLine(s, from.offset, fromStep, t, to.offset, toStep, length);
  }
  const line = s.subarray(from.offset, from.offset + length);
  return () => t.set(line, to.offset);
}
