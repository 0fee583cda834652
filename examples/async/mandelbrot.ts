/**
 * The Mandelbrot set by a task pool. A row inside the set costs a thousand times one outside it, so
 * equal shares of rows would be unequal shares of work: the pool gives each worker more as it
 * becomes free.
 *
 *     mpirun -np 4 node dist/examples/async/mandelbrot.js --out mandelbrot.png
 */
import { init } from 'node-mpi';
import { runPool } from 'node-mpi/pool';
import {
  checkFinite,
  file,
  heatColor,
  integer,
  onRoot,
  ProgressBar,
  readCommandLine,
  real,
  writePng,
} from '../support/index.js';

const world = init();
const { width, height, iterations, re, im, span, out } = readCommandLine(world, {
  summary: 'Draws the Mandelbrot set, a row to a task.',
  options: {
    width: integer('pixels across', 1200, { min: 1, max: 16384 }),
    height: integer('pixels down', 900, { min: 1, max: 16384 }),
    iterations: integer('steps after which a point counts as inside', 2000, { min: 1 }),
    re: real('real part of the centre', -0.65),
    im: real('imaginary part of the centre', 0),
    span: real('width of the view', 3.2, { min: 0 }),
    out: file('PNG to write'),
  },
});

onRoot(world, () => {
  const reach = Math.hypot(re, im) + span * Math.max(1, height / width);
  checkFinite('the view', [reach ** 2]);
});

const INSIDE = -1;
/** Far beyond the radius of 2 that decides escape, so that the colours have no bands. */
const ESCAPE_RADIUS = 256;

/** After how many steps, with a fraction, z -> z² + c escapes. */
function escapeTime(cRe: number, cIm: number): number {
  let [zRe, zIm] = [0, 0];
  for (let step = 1; step <= iterations; step++) {
    const nextRe = zRe * zRe - zIm * zIm + cRe;
    zIm = 2 * zRe * zIm + cIm;
    zRe = nextRe;
    const squared = zRe * zRe + zIm * zIm;
    if (squared > ESCAPE_RADIUS ** 2) return Math.max(0, step - Math.log2(Math.log2(squared) / 2));
  }
  return INSIDE;
}

function row(y: number): Float32Array {
  const pixel = span / width;
  const cIm = im + (height / 2 - y - 0.5) * pixel;
  return new Float32Array(width).map((_, x) => escapeTime(re + (x + 0.5 - width / 2) * pixel, cIm));
}

const rows = await runPool(world, { row }, async (pool) => {
  const bar = new ProgressBar('Mandelbrot');
  const finished = await pool.map('row', Array(height).keys(), {
    onProgress: (done) => bar.update(done / height, `${done} of ${height} rows`),
  });
  bar.finish(`${height} rows, ${pool.workers} working`);
  return finished;
});

// Only rank 0 has the rows, but all take part: a path that can't be written ends them together.
onRoot(world, () => {
  if (!rows) return;
  const inside = rows.reduce((sum, times) => sum + times.filter((t) => t === INSIDE).length, 0);
  const area = inside * (span / width) ** 2;
  console.log(`${inside} of ${width * height} pixels are inside: an area of ${area.toFixed(3)}`);
  if (out === null) return;
  const shade = (time: number) => (time === INSIDE ? 0 : Math.log1p(time) / Math.log1p(250));
  writePng(out, width, height, (x, y) => heatColor(shade(rows[y][x])));
  console.log(`Wrote ${out}`);
});
