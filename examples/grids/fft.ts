/**
 * A 2-D Fourier transform: each rank transforms whole rows, the array is transposed, and each rank
 * transforms what were the columns. The input is two plane waves, so the spectrum is four known
 * peaks. Teaches: transposes of a distributed array, around a serial library.
 *
 *     mpirun -np 3 node dist/examples/grids/fft.js
 */
import { cfft, cifft } from 'fourier-transform';
import { init } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import { integer, readCommandLine, refuse } from '../support/index.js';

const world = init();
const { n } = readCommandLine(world, {
  summary: 'Finds the waves in a square of numbers by a 2-D FFT, and transforms them back.',
  options: { n: integer('points along a side: a power of two', 256, { min: 16, max: 16_384 }) },
});
if (n & (n - 1)) refuse(world, `--n must be a power of two, not ${n}.`);

/** The real and the imaginary parts. */
type Complex = DistArray<Float64Array>[];

function transformRows([re, im]: Complex, fft: typeof cfft): void {
  for (let first = 0; first < re.shape[0] * n; first += n) {
    fft(re.data.subarray(first, first + n), im.data.subarray(first, first + n));
  }
}

/** The result is left transposed, which saves a transpose each way. It overwrites `from`. */
function transform(from: Complex, to: Complex, fft: typeof cfft): void {
  transformRows(from, fft);
  from.forEach((part, k) => part.copyTo(to[k], { axes: [1, 0] }));
  transformRows(to, fft);
}

const turn = (2 * Math.PI) / n;
const signal = (y: number, x: number) =>
  2 * Math.cos(turn * (3 * x + 5 * y)) + Math.sin(turn * (7 * x - 2 * y));

// Only the first axis is cut, so that each row lies on one rank.
const real = DistArray.create(world, Float64Array, [n, n], { dims: [0, 1] }).fill(signal);
const field = [real, real.like()];
const spectrum = [real.like(), real.like()];
transform(field, spectrum, cfft);

const frequency = (k: number) => (k < n / 2 ? k : k - n);
const peaks: string[] = [];
for (let i = 0; i < real.data.length; i++) {
  const amplitude = Math.hypot(spectrum[0].data[i], spectrum[1].data[i]) / n ** 2;
  if (amplitude < 1e-9) continue;
  const [kx, ky] = [real.start[0] + Math.floor(i / n), i % n].map(frequency);
  peaks.push(`peak at kx ${kx}, ky ${ky}: amplitude ${amplitude.toFixed(6)}`);
}

transform(spectrum, field, cifft);
const back = (y: number, x: number) => real.data[real.index(y - real.start[0], x)];
const error = spectrum[0].fill((y, x) => Math.abs(back(y, x) - signal(y, x))).max();
const lines = world.objects.gather(peaks, 0)?.flat();
if (lines)
  console.log([...lines, `there and back, max error ${error.toExponential(2)}`].join('\n'));
for (const part of [...field, ...spectrum]) part.free();
