import { DOUBLE, startall, waitall, type CartComm, type PersistentRequest } from 'node-mpi';
import { indexOf, type Shape } from './block.js';

/** Copies the edges of the four neighbouring blocks into the frame of one field. */
export class Halo {
  readonly #requests: PersistentRequest[];

  constructor(grid: CartComm, shape: Shape, field: Float64Array) {
    const { rows, columns } = shape;
    const rowType = DOUBLE.contiguous(columns);
    const columnType = DOUBLE.vector(rows, 1, columns + 2);
    const line = { data: field, count: 1 };
    const row = (at: number) => ({ ...line, type: rowType, offset: indexOf(shape, at, 0) });
    const column = (at: number) => ({ ...line, type: columnType, offset: indexOf(shape, 0, at) });

    // Past the edge of the square the neighbour is PROC_NULL, so there the frame stays zero.
    const { source: up, dest: down } = grid.shift(0);
    const { source: left, dest: right } = grid.shift(1);
    this.#requests = [
      grid.recvInit(row(-1), up),
      grid.recvInit(row(rows), down),
      grid.recvInit(column(-1), left),
      grid.recvInit(column(columns), right),
      grid.sendInit(row(0), up),
      grid.sendInit(row(rows - 1), down),
      grid.sendInit(column(0), left),
      grid.sendInit(column(columns - 1), right),
    ];
    rowType.free();
    columnType.free();
  }

  exchange(): void {
    waitall(startall(this.#requests));
  }

  free(): void {
    for (const request of this.#requests) request.free();
  }
}
