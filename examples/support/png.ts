import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as pngjs from 'pngjs';

/** Red, green and blue, each from 0 to 255. */
export type Color = readonly [number, number, number];

/** Writes a picture whose pixel in column `x` and row `y`, from the top left, is `colorAt(x, y)`. */
export function writePng(
  path: string,
  width: number,
  height: number,
  colorAt: (x: number, y: number) => Color,
): void {
  // Loaded here, so that only the rank that writes a picture pays for the encoder.
  const { PNG } = createRequire(import.meta.url)('pngjs') as typeof pngjs;
  const picture = new PNG({ width, height });
  picture.data.fill(255);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) picture.data.set(colorAt(x, y), 4 * (y * width + x));
  }
  writeFileSync(path, PNG.sync.write(picture));
}

/** A colour from black at 0, through red and yellow, to white at 1. */
export function heatColor(fraction: number): Color {
  const channel = (third: number) =>
    Math.round(255 * Math.min(1, Math.max(0, 3 * fraction - third)));
  return [channel(0), channel(1), channel(2)];
}
