/**
 * Times each TypeScript loop in turn with its C loop: same processes, same cores, same arrays,
 * milliseconds apart. Arguments: the addon made of ../c/addon.c, then the tasks of ../plan.ts.
 */
import { createRequire } from 'node:module';
import { init } from 'node-mpi';
import { parseTask, type Task, type Timing } from '../plan.js';
import { prepareLoop } from './slice.js';
import { useManyTypes } from './variety.js';

interface CLoops {
  timeLoop(name: string, send: Float64Array, recv: Float64Array, ...sizes: number[]): number;
}

const SLICE_SECONDS = 0.001;
/** Long enough for V8 to optimize a loop while its compiler shares a core with a spinning rank. */
const WARM_UP_SECONDS = 0.04;

const world = init();
const [addon, ...tasks] = process.argv.slice(2);
const cLoops = createRequire(import.meta.url)(addon) as CLoops;

/** Runs the loop until it is warm. Returns the iterations that fill a slice. */
async function warmUp(time: (iterations: number) => Promise<number>): Promise<number> {
  let iterations = 2;
  let fastest = Infinity;
  for (let spent = 0; spent < WARM_UP_SECONDS;) {
    const seconds = await time(iterations);
    spent += seconds;
    fastest = Math.min(fastest, seconds / iterations);
    iterations = 2 * Math.ceil(SLICE_SECONDS / fastest / 2);
  }
  return iterations;
}

async function measure(task: Task): Promise<Timing> {
  const { bench, time, free } = prepareLoop(world, task);
  const { send, recv, count, blocks } = bench;
  const timeC = (n: number) => cLoops.timeLoop(task.reference, send, recv, count, blocks, n);

  const iterations = await warmUp(time);
  const timing: Timing = { iterations, own: [], c: [] };
  for (let round = 0; round < task.rounds; round++) {
    if (round % 2 === 0) timing.c.push(timeC(iterations));
    timing.own.push(await time(iterations));
    if (round % 2 === 1) timing.c.push(timeC(iterations));
  }

  // Checked last, so that it is the optimized code whose results are compared.
  recv.fill(0);
  timeC(world.size);
  const expected = Buffer.copyBytesFrom(recv);
  recv.fill(0);
  await time(world.size);
  if (!expected.equals(new Uint8Array(recv.buffer))) {
    throw new Error(`The results of ${task.loop} differ from those of C's ${task.reference}.`);
  }
  free();
  return timing;
}

useManyTypes(world);
const lines: string[] = [];
for (const task of tasks) lines.push(JSON.stringify(await measure(parseTask(task))));
// Printed last, because a write wakes the launcher, which takes a core from a rank.
if (world.rank === 0) console.log(lines.join('\n'));
