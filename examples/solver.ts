/**
 * Solves the Poisson equation on the unit square by conjugate gradients. The grid is cut into
 * blocks on a Cartesian process grid, and the blocks swap their edges through derived datatypes.
 *
 *     mpirun -np 16 node dist/examples/solver.js --out field.png
 */
import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { init, MAX } from 'node-mpi';
import { blockOf, createGrid, largestBlock } from './solver/block.js';
import { checkCheckpoint, readCheckpoint, writeCheckpoint } from './solver/checkpoint.js';
import { ConjugateGradients } from './solver/conjugate-gradients.js';
import { plainKernel } from './solver/kernel.js';
import { gatherPicture, writePicture } from './solver/picture.js';
import { maxError } from './solver/problem.js';
import { fitsWasmMemory, wasmKernel } from './solver/wasm-kernel.js';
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
    kernel: choice('inner loops in JavaScript or in WebAssembly SIMD', ['plain', 'wasm']),
    out: file('write the solution to this PNG, as a heat map'),
    json: flag('print the results as one line of JSON'),
    checkpoint: file('keep the state in this .npy file, to restart from'),
    every: integer('iterations between checkpoints', 1000),
    restart: file('go on from this checkpoint, on any number of ranks'),
  },
});

if (kernel === 'wasm' && !fitsWasmMemory(largestBlock(world.size, n))) {
  refuse(world, `--n ${n} needs over 4 GiB a rank, the limit of --kernel wasm. Use more ranks.`);
}
for (const path of [out, checkpoint]) if (path) onRoot(world, () => checkWritable(path));
if (restart) onRoot(world, () => checkCheckpoint(restart, n));

const grid = createGrid(world, n);
let picture: Float64Array | null = null;
let report = '';

if (grid) {
  const block = blockOf(grid, n);
  const createKernel = kernel === 'wasm' ? wasmKernel : plainKernel;
  const solver = new ConjugateGradients(grid, block, createKernel(block));
  if (restart) solver.resume((state) => readCheckpoint(grid, block, state, restart));
  const progress = grid.rank === 0 ? new ProgressBar('solving') : null;
  if (grid.rank === 0 && !json) {
    console.log(`Poisson equation, ${n} x ${n} unknowns on ${grid.dims.join(' x ')} ranks`);
  }

  grid.barrier();
  const start = performance.now();
  while (solver.residual > tol) {
    solver.step();
    if (checkpoint && (solver.state.iterations % every === 0 || solver.residual <= tol)) {
      writeCheckpoint(grid, block, solver.state, checkpoint);
    }
    // The residual falls about geometrically, so its logarithm measures the way done.
    progress?.update(Math.log(solver.residual) / Math.log(tol));
  }
  const seconds = (performance.now() - start) / 1000;
  progress?.finish();

  const results = {
    ranks: world.size,
    n,
    iterations: solver.state.iterations,
    residual: solver.residual,
    maxError: grid.allreduce(maxError(block, solver.state.solution), MAX),
    seconds,
    mpiSeconds: solver.mpiSeconds,
  };
  report = json
    ? JSON.stringify(results)
    : [
        `iterations  ${results.iterations}`,
        `residual    ${results.residual.toExponential(2)}`,
        `max error   ${results.maxError.toExponential(2)} against the exact solution`,
        `time        ${seconds.toFixed(3)} s, ${results.mpiSeconds.toFixed(3)} s of it in MPI`,
      ].join('\n');
  if (out) picture = gatherPicture(grid, block, solver.state.solution);
  solver.free();
  grid.free();
}

if (world.rank === 0) console.log(report);
if (out) onRoot(world, () => picture && writePicture(out, picture));
