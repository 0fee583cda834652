/** The solution as a heat map of a fixed size, so that no rank ever holds the whole of a large grid. */
import { SUM, type CartComm } from 'node-mpi';
import { heatColor, writePng } from '../support/index.js';
import { indexOf, type Block } from './block.js';

const SIDE = 512;

/** The value under each pixel, on rank 0; null on the others. */
export function gatherPicture(
  grid: CartComm,
  block: Block,
  solution: Float64Array,
): Float64Array | null {
  const cellUnder = (pixel: number) => Math.floor(((pixel + 0.5) * block.n) / SIDE);
  const pixels = new Float64Array(SIDE * SIDE);
  for (let y = 0; y < SIDE; y++) {
    const row = cellUnder(y) - block.firstRow;
    if (row < 0 || row >= block.rows) continue;
    for (let x = 0; x < SIDE; x++) {
      const column = cellUnder(x) - block.firstColumn;
      if (column < 0 || column >= block.columns) continue;
      pixels[y * SIDE + x] = solution[indexOf(block, row, column)];
    }
  }
  // Each pixel is set on one rank and zero on the rest, so their sum is the picture.
  return grid.reduce(pixels, SUM, 0);
}

/** Writes the pixels with y pointing up: black for -1, white for 1. */
export function writePicture(path: string, pixels: Float64Array): void {
  writePng(path, SIDE, SIDE, (x, y) => heatColor((pixels[(SIDE - 1 - y) * SIDE + x] + 1) / 2));
}
