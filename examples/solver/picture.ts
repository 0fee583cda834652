/** The solution as a heat map of a fixed size, so that no rank ever holds the whole of a large grid. */
import { SUM, type Intracomm } from 'node-mpi';
import { heatColor, writePng } from '../support/index.js';
import type { Field } from './block.js';

const SIDE = 512;

/** The value under each pixel, on rank 0; null on the others. */
export function gatherPicture(world: Intracomm, solution: Field): Float64Array | null {
  const { start, shape, globalShape } = solution;
  const cellUnder = (pixel: number) => Math.floor(((pixel + 0.5) * globalShape[0]) / SIDE);
  const pixels = new Float64Array(SIDE * SIDE);
  for (let y = 0; y < SIDE; y++) {
    const row = cellUnder(y) - start[0];
    if (row < 0 || row >= shape[0]) continue;
    for (let x = 0; x < SIDE; x++) {
      const column = cellUnder(x) - start[1];
      if (column < 0 || column >= shape[1]) continue;
      pixels[y * SIDE + x] = solution.data[solution.index(row, column)];
    }
  }
  // Each pixel is set on one rank and zero on the rest, so their sum is the picture.
  return world.reduce(pixels, SUM, 0);
}

/** Writes the pixels with y pointing up: black for -1, white for 1. */
export function writePicture(path: string, pixels: Float64Array): void {
  writePng(path, SIDE, SIDE, (x, y) => heatColor((pixels[(SIDE - 1 - y) * SIDE + x] + 1) / 2));
}
