/** Prints the seconds of a distributed array's plain and exact sums, for each task `call,values`. */
import { init, MAX } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import { median } from '../statistics.js';

const SIDE = 1024;
const [WARM_UPS, ROUNDS] = [10, 15];

const VALUES: Record<string, (i: number, j: number) => number> = {
  smooth: (i, j) => 2 + Math.sin(i / 100) * Math.cos(j / 100),
  scattered: (i, j) => Math.sin(i * SIDE + j) * 10 ** (100 * Math.sin((i + 1) * j)),
};

const world = init();

function time(sum: () => number): number {
  world.barrier();
  const start = performance.now();
  sum();
  return world.allreduce((performance.now() - start) / 1000, MAX);
}

const lines = process.argv.slice(2).map((task) => {
  const [call, values] = task.split(',');
  using u = DistArray.create(world, Float64Array, [SIDE * world.size, SIDE], { halo: 1 });
  using v = u.fill(VALUES[values]).like().fill(VALUES.smooth);
  const sum = (exact: boolean) => (call === 'dot' ? u.dot(v, { exact }) : u.sum({ exact }));
  if (!(Math.abs(sum(true) / sum(false) - 1) < 1e-9)) throw new Error(`${task}: the sums differ.`);
  const rounds = Array.from({ length: WARM_UPS + ROUNDS }, () =>
    [false, true].map((exact) => time(() => sum(exact))),
  ).slice(WARM_UPS);
  const [plain, exact] = [0, 1].map((k) => median(rounds.map((round) => round[k])));
  return JSON.stringify({ plain, exact });
});
if (world.rank === 0) console.log(lines.join('\n'));
