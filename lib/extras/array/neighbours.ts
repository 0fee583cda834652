/** Which cells of a block go into which halo. Nothing here communicates. */
import { edgeOf, type Distribution } from './distribution.js';
import type { Family } from './family.js';
import { intersect, type Box, type View } from './views.js';

/** Along one axis, the cells that go into a halo from the block `shift` places further on. */
interface Reach {
  readonly shift: number;
  /** The other block's place on the grid. */
  readonly coord: number;
  readonly start: number;
  readonly length: number;
}

/** A box of this rank's cells or halo, and the rank at its other end. */
export interface Transfer {
  readonly shifts: string;
  readonly rank: number;
  readonly view: View;
}

type Direction = 'in' | 'out';

/**
 * The blocks of a periodic axis are numbered on past its ends. So a halo may reach beyond the next
 * block, or go round the axis several times.
 */
function reachesOf(d: Distribution, axis: number, wraps: boolean, direction: Direction): Reach[] {
  const [length, parts, width] = [d.shape[axis], d.dims[axis], d.halo[axis]];
  const own = (d.coords as number[])[axis];
  const wrap = (block: number) => block - parts * Math.floor(block / parts);
  const edge = (block: number) =>
    Math.floor(block / parts) * length + edgeOf(length, parts, wrap(block));
  const span = (block: number, margin: number): Box => ({
    start: [edge(block) - margin],
    shape: [edge(block + 1) - edge(block) + 2 * margin],
  });

  const reaches: Reach[] = [];
  const furthest = Math.ceil(width / Math.floor(length / parts));
  for (let shift = -furthest; shift <= furthest; shift++) {
    const other = direction === 'in' ? own + shift : own - shift;
    if (!wraps && other !== wrap(other)) continue;
    const [taker, giver] = direction === 'in' ? [own, other] : [other, own];
    const cells = intersect(span(taker, width), span(giver, 0));
    if (cells === null) continue;
    reaches.push({ shift, coord: wrap(other), start: cells.start[0], length: cells.shape[0] });
  }
  return reaches;
}

/** In the order of their shifts, which is the same at both ends. */
export function transfersOf({ distribution, settings }: Family, direction: Direction): Transfer[] {
  if (distribution.box === null) return [];
  const axesCrossed = (path: Reach[]) => path.filter(({ shift }) => shift !== 0).length;
  let paths: Reach[][] = [[]];
  settings.periods.forEach((wraps, axis) => {
    const reaches = reachesOf(distribution, axis, wraps, direction);
    paths = paths
      .flatMap((path) => reaches.map((reach) => [...path, reach]))
      .filter((path) => settings.corners || axesCrossed(path) <= 1);
  });
  return paths
    .filter((path) => axesCrossed(path) > 0)
    .map((path) => ({
      shifts: path.map(({ shift }) => shift).join(),
      rank: distribution.rankOf(path.map(({ coord }) => coord)),
      view: distribution.viewOf({
        start: path.map(({ start }) => start),
        shape: path.map(({ length }) => length),
      }),
    }));
}
