/** How the n x n unknowns are dealt to the ranks. */
import { dimsCreate, partition, type CartComm, type Intracomm } from 'node-mpi';

/**
 * The size of a rank's part of the grid. Its fields are stored row by row inside a frame one cell
 * wide, which holds the neighbours' edges, or the boundary's zeros.
 */
export interface Shape {
  rows: number;
  columns: number;
}

/** A rank's part of the grid, and where it lies in the whole. */
export interface Block extends Shape {
  /** Unknowns along a side of the whole grid. */
  n: number;
  firstRow: number;
  firstColumn: number;
}

/** The elements of a field, frame included. */
export function fieldLength({ rows, columns }: Shape): number {
  return (rows + 2) * (columns + 2);
}

/** Where a field keeps a cell. Cells count from 0, so the frame is at -1 and past the last. */
export function indexOf({ columns }: Shape, row: number, column: number): number {
  return (row + 1) * (columns + 2) + column + 1;
}

/** As square a process grid as the ranks allow, but never so fine that a block is empty. */
function gridDims(ranks: number, n: number): number[] {
  return dimsCreate(ranks, 2).map((parts) => Math.min(parts, n));
}

/** The process grid; null on the ranks that a tiny problem has no work for. */
export function createGrid(world: Intracomm, n: number): CartComm | null {
  return world.cartCreate(gridDims(world.size, n));
}

/** The shape of the largest block, which is the same answer on every rank. */
export function largestBlock(ranks: number, n: number): Shape {
  const [rows, columns] = gridDims(ranks, n).map((parts) => Math.ceil(n / parts));
  return { rows, columns };
}

/** This rank's block. */
export function blockOf(grid: CartComm, n: number): Block {
  const [down, across] = grid.dims.map((parts) => partition(n, parts));
  const [gridRow, gridColumn] = grid.coords;
  return {
    n,
    rows: down.counts[gridRow],
    columns: across.counts[gridColumn],
    firstRow: down.displs[gridRow],
    firstColumn: across.displs[gridColumn],
  };
}
