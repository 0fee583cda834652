/** Figures in words. */
import type { Row } from '../results.js';

/** Three significant digits, in the first of `units` that keeps the number under a thousand. */
function scaled(value: number, units: string[]): string {
  const rounded = Number(value.toPrecision(3));
  if (Math.abs(rounded) >= 1000 && units.length > 1) return scaled(value / 1000, units.slice(1));
  return `${rounded} ${units[0]}`;
}

/** A message's size, exactly. */
export function formatSize(bytes: number): string {
  if (bytes % 2 ** 20 === 0) return `${bytes / 2 ** 20} MiB`;
  if (bytes % 2 ** 10 === 0) return `${bytes / 2 ** 10} KiB`;
  return bytes % 1000 === 0 ? `${bytes / 1000} kB` : `${bytes} B`;
}

/** A figure of `row`, which is seconds or bytes, as the row wants it shown. */
export function formatFigure({ display, point }: Row, value: number): string {
  switch (display) {
    case 'time':
      return scaled(value * 1e9, ['ns', 'µs', 'ms', 's']);
    case 'memory':
      return scaled(value / 1e6, ['MB']);
    case 'share':
      return scaled(100 * value, ['%']);
    case 'rate':
      return scaled(1e-6 / value, ['million/s']);
    case 'bandwidth':
      return scaled((1e-6 * (point?.x ?? NaN)) / value, ['MB/s', 'GB/s']);
  }
}
