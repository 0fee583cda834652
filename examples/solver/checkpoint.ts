/**
 * The solver's state in a file, through collective MPI-IO. The file holds two .npy arrays: the
 * solution, residual and direction as 3 x n x n, and then the count of iterations. Nothing in it
 * depends on how the grid was dealt, so any number of ranks can go on from it.
 */
import { closeSync, fstatSync, openSync, readSync, renameSync } from 'node:fs';
import { DOUBLE, MpiFile, type BufferPart, type CartComm } from 'node-mpi';
import { UsageError } from '../support/index.js';
import type { Block } from './block.js';
import type { State } from './conjugate-gradients.js';
import { HEADER_BYTES, npyHeader, shapeIn } from './npy.js';

const FIELDS = ['solution', 'residual', 'direction'] as const;
const CELL_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** Where the second array's header and its one value begin, and where the file ends. */
function layoutOf(n: number) {
  const secondHeader = HEADER_BYTES + FIELDS.length * n * n * CELL_BYTES;
  const iterations = secondHeader + HEADER_BYTES;
  return { secondHeader, iterations, end: iterations + CELL_BYTES };
}

/** Gives `access` each field's cells, without their frame, and their offset in this rank's view. */
function accessFields(
  file: MpiFile,
  { n, rows, columns, firstRow, firstColumn }: Block,
  state: State,
  access: (offset: number, cells: BufferPart) => void,
): void {
  const subsizes = [rows, columns];
  const inFile = DOUBLE.subarray({ sizes: [n, n], subsizes, starts: [firstRow, firstColumn] });
  const type = DOUBLE.subarray({ sizes: [rows + 2, columns + 2], subsizes, starts: [1, 1] });
  // A view repeats, so its second and third tiles are this block of the next two fields.
  file.setView(HEADER_BYTES, DOUBLE, inFile);
  FIELDS.forEach((name, k) => access(k * rows * columns, { data: state[name], type, count: 1 }));
  inFile.free();
  type.free();
}

/** Replaces the checkpoint at `path`, which is whole at every moment. Collective. */
export function writeCheckpoint(grid: CartComm, block: Block, state: State, path: string): void {
  const layout = layoutOf(block.n);
  const draft = `${path}.partial`;
  const file = MpiFile.open(grid, draft, { write: true, create: true });
  // A job that was killed may have left a longer draft.
  file.setSize(layout.end);
  if (grid.rank === 0) {
    file.writeAt(0, npyHeader([FIELDS.length, block.n, block.n]));
    file.writeAt(layout.secondHeader, npyHeader([]));
    file.writeAt(layout.iterations, Float64Array.of(state.iterations));
  }
  accessFields(file, block, state, (offset, cells) => file.writeAtAll(offset, cells));
  file.sync();
  file.close();

  // The draft takes the name once every rank's part is on disk, and before any rank starts the next.
  grid.barrier();
  if (grid.rank === 0) renameSync(draft, path);
  grid.barrier();
}

/** Throws a `UsageError` that says why, unless `path` is a whole checkpoint of an n x n grid. */
export function checkCheckpoint(path: string, n: number): void {
  const header = Buffer.alloc(HEADER_BYTES);
  const descriptor = openSync(path, 'r');
  const { size } = fstatSync(descriptor);
  readSync(descriptor, header);
  closeSync(descriptor);

  const [fields, rows, columns, ...more] = shapeIn(header) ?? [];
  if (fields !== FIELDS.length || rows !== columns || more.length > 0) {
    const why = size < HEADER_BYTES ? `has only ${size} bytes` : 'has another header';
    throw new UsageError(`${path} is not a checkpoint of this solver: it ${why}.`);
  }
  if (rows !== n) {
    throw new UsageError(
      `${path} holds a grid of ${rows} x ${rows}, not ${n} x ${n}. Pass --n ${rows}.`,
    );
  }
  const { end } = layoutOf(n);
  if (size !== end) {
    const fault = size < end ? 'truncated' : 'too long';
    throw new UsageError(`${path} is ${fault}: it has ${size} bytes, and should have ${end}.`);
  }
}

/** Fills the fields and the iterations of `state` from a checked file. Collective. */
export function readCheckpoint(grid: CartComm, block: Block, state: State, path: string): void {
  const file = MpiFile.open(grid, path);
  const iterations = new Float64Array(1);
  file.readAtAll(layoutOf(block.n).iterations, iterations);
  state.iterations = iterations[0];
  accessFields(file, block, state, (offset, cells) => file.readAtAll(offset, cells));
  file.close();
}
