/**
 * Manager and workers, with point-to-point messages only. Every worker gets B, then one row of A
 * at a time, so a faster worker simply does more rows. A tag tells the workers when to stop.
 *
 *     mpirun -np 4 node dist/examples/numerics/row-product.js
 */
import { init } from 'node-mpi';
import { atLeast, readCommandLine } from '../support/index.js';
import { Matrix, multiply, productOptions, randomProduct, reportProduct } from './matrix.js';

const WORK = 0;
const STOP = 1;

const world = init();
const options = readCommandLine(world, {
  summary: 'Multiplies two matrices; rank 0 hands out the rows of A one by one.',
  ranks: atLeast(2),
  options: productOptions,
});

function manage(): void {
  const { a, b, c } = randomProduct(options);
  const rowOfWorker: number[] = [];
  let nextRow = 0;

  function assign(worker: number): void {
    if (nextRow < a.rows) {
      rowOfWorker[worker] = nextRow;
      world.send(a.row(nextRow++), worker, WORK);
    } else {
      world.send(new Float64Array(0), worker, STOP);
    }
  }

  for (let worker = 1; worker < world.size; worker++) {
    world.send(b.data, worker);
    assign(worker);
  }
  for (let finished = 0; finished < a.rows; finished++) {
    // Knowing who answers, we can receive straight into the right row of C.
    const worker = world.probe().source;
    world.recv(c.row(rowOfWorker[worker]), worker);
    assign(worker);
  }
  reportProduct({ a, b, c });
}

function work(): void {
  const b = new Matrix(options.inner, options.columns);
  const row = new Matrix(1, options.inner);
  world.recv(b.data, 0);
  while (world.recv(row.data, 0).tag === WORK) world.send(multiply(row, b).data, 0);
}

if (world.rank === 0) manage();
else work();
