/**
 * A matrix product in which no rank needs all of B. Each keeps a ribbon of the rows of A, while
 * ribbons of B go once round a periodic ring: ribbons of its columns, or of its rows.
 *
 *     mpirun -np 4 node dist/examples/numerics/ribbon-product.js --circulate rows
 */
import assert from 'node:assert';
import { DOUBLE, init, partition } from 'node-mpi';
import { choice, readCommandLine } from '../support/index.js';
import { Matrix, productOptions, randomProduct, reportProduct } from './matrix.js';

const world = init();
const options = readCommandLine(world, {
  summary: 'Multiplies two matrices while ribbons of B circulate on a ring.',
  options: { ...productOptions, circulate: choice('how B is cut', ['columns', 'rows']) },
});
const { rows, inner, columns } = options;
const whole = world.rank === 0 ? randomProduct(options) : null;

const ring = world.cartCreate([world.size], { periods: [true] });
assert(ring);
const { rank, size } = ring;

const rowCounts = partition(rows, size).counts;
const inRibbons = (m: Matrix) => ({ data: m.data, counts: rowCounts.map((n) => n * m.columns) });
const a = new Matrix(rowCounts[rank], inner, ring.scatterv(whole && inRibbons(whole.a), 0));
const c = new Matrix(rowCounts[rank], columns);

/** Column j of B meets each of our rows of A, and gives one finished element of C. */
function useColumn(j: number, column: Float64Array): void {
  for (let i = 0; i < a.rows; i++) {
    for (let k = 0; k < inner; k++) c.data[i * columns + j] += a.at(i, k) * column[k];
  }
}

/** Row k of B gives one term of every element of our rows of C. */
function useRow(k: number, row: Float64Array): void {
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < columns; j++) c.data[i * columns + j] += a.at(i, k) * row[j];
  }
}

// A line is a column or a row of B: `length` doubles, `stride` apart. The next starts `gap` on.
const { lines, length, stride, gap, use } =
  options.circulate === 'columns'
    ? { lines: columns, length: inner, stride: columns, gap: 1, use: useColumn }
    : { lines: inner, length: columns, stride: 1, gap: columns, use: useRow };
const strided = DOUBLE.vector(length, 1, stride);
const type = strided.resized(0, gap * DOUBLE.extent);

// Every rank has room for the widest ribbon, the first, so that one can replace another.
const { counts, displs } = partition(lines, size);
const ribbon = new Matrix(counts[0], length);
ribbon.data.set(ring.scatterv(whole && { data: whole.b.data, counts, type }, 0));

const { source, dest } = ring.shift(0, -1);
for (let step = 0; step < size; step++) {
  if (step > 0) ring.sendrecvReplace(ribbon.data, dest, source);
  const owner = (rank + step) % size;
  for (let line = 0; line < counts[owner]; line++) use(displs[owner] + line, ribbon.row(line));
}

ring.gatherv(c.data, whole && inRibbons(whole.c), 0);
if (whole) reportProduct(whole);
for (const handle of [type, strided, ring]) handle.free();
