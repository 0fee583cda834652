/**
 * Solves the Poisson equation on the unit square by conjugate gradients. The fields are distributed
 * arrays, whose blocks swap their edges while the interior is computed.
 *
 *     mpirun -np 16 node dist/examples/solver.js --out field.png
 */
import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { init, MpiError } from 'node-mpi';
import { checkCheckpoint, readCheckpoint, writeCheckpoint } from './solver/checkpoint.js';
import { ConjugateGradients } from './solver/conjugate-gradients.js';
import { createFields, KERNELS } from './solver/fields.js';
import { gatherPicture, writePicture } from './solver/picture.js';
import { maxError } from './solver/problem.js';
import {
  choice,
  file,
  flag,
  integer,
  onRoot,
  ProgressBar,
  readCommandLine,
  real,
  refuse,
  UsageError,
} from './support/index.js';

/** A path that can't be written is better found before the work than after it. */
function checkWritable(path: string): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new UsageError(`${path} is a folder.`);
  accessSync(existing ? path : dirname(path), constants.W_OK);
}

const world = init();
const { n, tol, kernel, out, json, checkpoint, every, restart } = readCommandLine(world, {
  summary: 'Solves the 2-D Poisson equation by conjugate gradients.',
  options: {
    n: integer('unknowns along a side of the square', 128, { max: 40_000 }),
    tol: real('stop at this residual, relative to the first', 1e-8, { min: 1e-15, max: 0.1 }),
    kernel: choice('inner loops in WebAssembly SIMD, or in JavaScript; auto tries wasm', KERNELS),
    out: file('write the solution to this PNG, as a heat map'),
    json: flag('print the results as one line of JSON'),
    checkpoint: file('keep the state in this .npy file, to restart from'),
    every: integer('iterations between checkpoints', 1000),
    restart: file('go on from this checkpoint, on any number of ranks'),
  },
});

/** For a step that fails on all ranks or on none, as the calls of distributed arrays do. */
function allOrRefuse<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (![UsageError, MpiError, RangeError].some((Class) => error instanceof Class)) throw error;
    return refuse(world, (error as Error).message);
  }
}

for (const path of [out, checkpoint]) if (path) onRoot(world, () => checkWritable(path));
const done = restart ? onRoot(world, () => checkCheckpoint(restart, n)) : null;

const fields = allOrRefuse(() => createFields(world, n, kernel));
const { solution, residual, direction, fallback } = fields;
if (world.rank === 0 && fallback) console.error(`Using the plain, slower kernel: ${fallback}.`);
const solver = new ConjugateGradients(world, fields);
if (restart) {
  allOrRefuse(() => readCheckpoint(world, fields, restart));
  const flaw = solver.resume(world.objects.bcast(done, 0));
  if (flaw) refuse(world, `${restart} is damaged: ${flaw}.`);
}

const progress = world.rank === 0 ? new ProgressBar('solving') : null;
if (world.rank === 0 && !json) {
  console.log(`Poisson equation, ${n} x ${n} unknowns on ${solution.dims.join(' x ')} ranks`);
}

world.barrier();
const start = performance.now();
while (solver.residual > tol) {
  solver.step();
  if (checkpoint && (solver.iterations % every === 0 || solver.residual <= tol)) {
    writeCheckpoint(world, fields, solver.iterations, checkpoint);
  }
  // The residual falls about geometrically, so its logarithm measures the way done.
  progress?.update(Math.log(solver.residual) / Math.log(tol));
}
const seconds = (performance.now() - start) / 1000;
progress?.finish();

const results = {
  ranks: world.size,
  n,
  iterations: solver.iterations,
  residual: solver.residual,
  maxError: maxError(world, solution),
  seconds,
  mpiSeconds: solver.mpiSeconds,
};
const report = [
  `iterations  ${results.iterations}`,
  `residual    ${results.residual.toExponential(2)}`,
  `max error   ${results.maxError.toExponential(2)} against the exact solution`,
  `time        ${seconds.toFixed(3)} s, ${results.mpiSeconds.toFixed(3)} s of it in MPI`,
];
if (world.rank === 0) console.log(json ? JSON.stringify(results) : report.join('\n'));
if (out) {
  const picture = gatherPicture(world, solution);
  onRoot(world, () => picture && writePicture(out, picture));
}
for (const field of [solution, residual, direction]) field.free();
