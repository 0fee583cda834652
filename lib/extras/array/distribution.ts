/** Which rank has which cells of an array, and how it stores them. */
import { denseView, partOf, volumeOf, type Box, type View } from './views.js';

/** Where block `index` of `parts` begins. As in `partition`, the first blocks get one cell more. */
export function edgeOf(length: number, parts: number, index: number): number {
  return index * Math.floor(length / parts) + Math.min(index, length % parts);
}

/** Blocks on a grid, in row-major order from rank `firstRank` on. Other ranks are spare. */
export class Distribution {
  /** This rank's place on the grid; null on a spare rank. */
  readonly coords: readonly number[] | null;
  /** This rank's block; null if it has no cells. */
  readonly box: Box | null;
  /** The block within its halo. */
  readonly view: View;
  /** Of the array that holds both. */
  readonly length: number;
  /** Equal for distributions that give every rank the same cells, stored alike. */
  readonly key: string;

  constructor(
    readonly shape: readonly number[],
    readonly dims: readonly number[],
    readonly halo: readonly number[],
    rank: number,
    readonly firstRank = 0,
  ) {
    this.coords = this.#coordsOf(rank);
    this.box = this.boxOf(rank);
    const own = this.box?.shape ?? shape.map(() => 0);
    const padded = own.map((length, axis) => length + 2 * halo[axis]);
    this.view = partOf(denseView(padded), { start: halo, shape: own });
    this.length = this.box === null && shape.length === 0 ? 0 : volumeOf(padded);
    this.key = [shape, dims, halo, firstRank].join(' ');
  }

  /** All of an array on one rank. */
  static whole(shape: readonly number[], root: number, rank: number): Distribution {
    const each = (value: number) => shape.map(() => value);
    return new Distribution(shape, each(1), each(0), rank, root);
  }

  /** The shape of the first block, than which none is larger. */
  get largestShape(): number[] {
    return this.shape.map((length, axis) => Math.ceil(length / this.dims[axis]));
  }

  boxOf(rank: number): Box | null {
    const coords = this.#coordsOf(rank);
    if (coords === null || volumeOf(this.shape) === 0) return null;
    const edges = (step: number) =>
      coords.map((index, axis) => edgeOf(this.shape[axis], this.dims[axis], index + step));
    const start = edges(0);
    return { start, shape: edges(1).map((end, axis) => end - start[axis]) };
  }

  rankOf(coords: readonly number[]): number {
    return this.firstRank + coords.reduce((rank, index, axis) => rank * this.dims[axis] + index, 0);
  }

  /** Where this rank stores the cells of `box`, which is in global indices. */
  viewOf({ start, shape }: Box): View {
    const origin = (this.box as Box).start;
    return partOf(this.view, { start: start.map((first, axis) => first - origin[axis]), shape });
  }

  #coordsOf(rank: number): number[] | null {
    const block = rank - this.firstRank;
    if (block < 0 || block >= volumeOf(this.dims)) return null;
    const { stride } = denseView(this.dims);
    return this.dims.map((parts, axis) => Math.floor(block / stride[axis]) % parts);
  }
}
