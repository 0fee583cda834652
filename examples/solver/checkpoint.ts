/** The state as two .npy arrays in one file: three fields of n x n, then the count of iterations. */
import { appendFileSync, renameSync, statSync } from 'node:fs';
import type { Intracomm } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import { onRoot, UsageError } from '../support/index.js';
import type { Fields } from './fields.js';
import { formatNumber, peek } from './npy.js';

/** Makes one array of the three fields, where they lie. */
function stacked({ solution, kernel }: Fields) {
  const allocate = (length: number) => kernel.memory.subarray(0, length);
  return { halo: [0, 1, 1], dims: [1, ...solution.dims], allocate };
}

export function writeCheckpoint(world: Intracomm, fields: Fields, count: number, path: string) {
  const [shape, draft] = [[3, ...fields.solution.globalShape], `${path}.partial`];
  using state = DistArray.create(world, Float64Array, shape, stacked(fields));
  state.save(draft);
  onRoot(world, () => appendFileSync(draft, formatNumber(count), { flush: true }));
  onRoot(world, () => renameSync(draft, path));
}

export function readCheckpoint(world: Intracomm, fields: Fields, path: string): void {
  DistArray.load(world, path, stacked(fields)).free();
}

/** The count of iterations in a checkpoint of an n x n grid. Throws why, if `path` is none. */
export function checkCheckpoint(path: string, n: number): number {
  const fault = (why: string) => new UsageError(`${path} ${why}.`);
  const [{ size }, { dtype, shape = '', start }] = [statSync(path), peek(path, 0)];
  const [, grid, m] = /^3 x ((\d+) x \2)$/.exec(shape) ?? [];
  const found = start ? `holds ${dtype}[${shape}], not f8[3 x n x n]` : 'has no .npy header';
  if (!grid || dtype !== 'f8') throw fault(`is not a checkpoint of this solver: it ${found}`);
  if (+m !== n) throw fault(`holds a grid of ${grid}, not ${n} x ${n}. Pass --n ${m}`);
  const end = start + 3 * n * n * 8;
  if (size < end) throw fault(`is truncated: it has ${size} bytes, and its fields end at ${end}`);
  const { value } = peek(path, end);
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw fault('is truncated, too long or changed: it does not end with a count of iterations');
}
