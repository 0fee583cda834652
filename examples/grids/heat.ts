/**
 * Heat flow in the unit cube, whose faces are held at 0, by explicit steps on a distributed array.
 * It starts as two sine waves, each of which decays at a known rate. Teaches: a halo in any number
 * of dimensions, and a sum that has the same bits on any number of ranks.
 *
 *     mpirun -np 8 node dist/examples/grids/heat.js --out heat.png
 */
import { init, SUM } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import { file, heatColor, integer, onRoot, readCommandLine, writePng } from '../support/index.js';

const world = init();
const { n, steps, out } = readCommandLine(world, {
  summary: 'Lets heat flow in a cube, and compares the result with the exact one.',
  options: {
    n: integer('cells along an edge', 32, { max: 1000 }),
    steps: integer('steps in time', 50, { min: 0 }),
    out: file('write the middle plane to this PNG'),
  },
});

/** The time step over the square of the spacing. Above 1/6, the method is unstable. */
const RATE = 1 / 8;
const spacing = 1 / (n + 1);
const wave = (k: number, i: number) => Math.sin(k * Math.PI * (i + 1) * spacing);

function exactAt(time: number) {
  const [slow, fast] = [3, 14].map((squares) => Math.exp(-squares * Math.PI ** 2 * time) / 2);
  return (z: number, y: number, x: number) =>
    wave(1, z) * (slow * wave(1, y) * wave(1, x) + fast * wave(2, y) * wave(3, x));
}

function step(from: DistArray<Float64Array>, to: DistArray<Float64Array>): void {
  const [u, next] = [from.data, to.data];
  const [plane, row] = from.stride;
  from.exchange();
  for (let z = 0; z < from.shape[0]; z++) {
    for (let y = 0; y < from.shape[1]; y++) {
      for (let i = from.index(z, y, 0), end = i + from.shape[2]; i < end; i++) {
        const around = u[i - 1] + u[i + 1] + u[i - row] + u[i + row] + u[i - plane] + u[i + plane];
        next[i] = u[i] + RATE * (around - 6 * u[i]);
      }
    }
  }
}

// Beyond the cube's faces the halo stays 0, which is the boundary condition.
using first = DistArray.create(world, Float64Array, [n, n, n], { halo: 1 }).fill(exactAt(0));
using second = first.like();
let [u, spare] = [first, second];
for (let done = 0; done < steps; done++, [u, spare] = [spare, u]) step(u, spare);

const time = steps * RATE * spacing ** 2;
const [exact, [z0, y0, x0]] = [exactAt(time), u.start];
const at = (z: number, y: number, x: number) => u.data[u.index(z - z0, y - y0, x - x0)];
const error = spare.fill((z, y, x) => Math.abs(at(z, y, x) - exact(z, y, x))).max();
const heat = u.sum({ exact: true }) * spacing ** 3;
if (world.rank === 0) {
  console.log(`${n} x ${n} x ${n} cells on ${u.dims.join(' x ')} ranks, at time ${time}`);
  console.log(`total heat  ${heat}`);
  console.log(`max error   ${error.toExponential(2)} against the exact solution`);
}

if (out) {
  // Each cell of the plane is set on one rank and zero on the rest, so their sum is the plane.
  const [mine, z] = [new Float64Array(n * n), n >> 1];
  for (let y = y0; y < y0 + u.shape[1] && z >= z0 && z < z0 + u.shape[0]; y++) {
    for (let x = x0; x < x0 + u.shape[2]; x++) mine[y * n + x] = at(z, y, x);
  }
  const [plane, low, high] = [world.allreduce(mine, SUM), Math.min(u.min(), 0), u.max()];
  const cell = (pixel: number) => Math.floor((pixel * n) / 512);
  const level = (x: number, y: number) => (plane[cell(511 - y) * n + cell(x)] - low) / (high - low);
  onRoot(world, () => writePng(out, 512, 512, (x, y) => heatColor(level(x, y))));
}
