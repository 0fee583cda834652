/** Cuts a block into the rectangles that an iteration works through. */
import type { Field } from './block.js';
import { interiorOf } from './halo.js';
import type { Rectangle } from './kernel.js';

export interface Regions {
  /** The cells that other ranks need, and that need other ranks'. */
  readonly rim: Rectangle[];
  /** The rest, from the top down. */
  readonly bands: Rectangle[];
}

/** Two bands of this many cells, in all four fields, fit a core's own cache. */
const BAND_CELLS = 2048;

export function regionsOf(field: Field): Regions {
  const [height, width] = field.shape;
  const [top, bottom] = interiorOf(field, 0);
  const [left, right] = interiorOf(field, 1);
  const between = (row: number, endRow: number, column: number, endColumn: number) => ({
    first: field.index(row, column),
    stride: field.stride[0],
    rows: endRow - row,
    columns: endColumn - column,
  });
  const hasCells = ({ rows, columns }: Rectangle) => rows > 0 && columns > 0;

  const rim = [
    between(0, top, 0, width),
    between(top, bottom, 0, left),
    between(top, bottom, right, width),
    between(bottom, height, 0, width),
  ];
  const bands = [];
  const step = Math.ceil(BAND_CELLS / width);
  for (let row = top; row < bottom; row += step) {
    bands.push(between(row, Math.min(row + step, bottom), left, right));
  }
  return { rim: rim.filter(hasCells), bands: bands.filter(hasCells) };
}
