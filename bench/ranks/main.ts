/**
 * Times the TypeScript loops. Arguments: the addon made of ../c/addon.c, `--paired` if wanted, then
 * the tasks of ../plan.ts.
 */
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { getHeapSpaceStatistics } from 'node:v8';
import { init } from 'node-mpi';
import { parseTask, type Task, type Timing } from '../plan.js';
import { LARGE_BYTES } from '../rows.js';
import { prepareLoop, type PreparedLoop } from './slice.js';
import { useManyTypes } from './variety.js';

interface CLoops {
  timeLoop(name: string, send: Float64Array, recv: Float64Array, ...sizes: number[]): number;
  probePlacement(pauses: boolean): number;
}

const SLICE_SECONDS = 0.001;
const GARBAGE_LENGTH = 256;
const WARM_UPS = 3;
/** V8 optimizes a function by how often it has run, and compiles on a core that a rank needs. */
const WARM_ITERATIONS = 30_000;
const MOST_WARM_UPS = 40;
const NAP_MS = 1;
const MOST_NAPS = 200;

const world = init();
const [addon, ...tasks] = process.argv.slice(2).filter((argument) => argument !== '--paired');
const isPaired = process.argv.includes('--paired');
const cLoops = createRequire(import.meta.url)(addon) as CLoops;

/**
 * Has V8 use all of its young generation once, as any program soon does. The first use of a page
 * costs microseconds, and a loop of a few slices would otherwise meet new pages all the way.
 */
function touchYoungHeap(): void {
  const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
  const garbage: unknown[] = [];
  for (let bytes = 0; bytes < 2 * (young?.space_size ?? 0); bytes += 8 * GARBAGE_LENGTH) {
    garbage[0] = new Array(GARBAGE_LENGTH);
  }
}

/** Sleeps while V8's compiler is at work on its thread, which may share this rank's one core. */
async function letCompilerFinish(): Promise<void> {
  for (let nap = 0; nap < MOST_NAPS; nap++) {
    const before = process.cpuUsage();
    await sleep(NAP_MS);
    const { user, system } = process.cpuUsage(before);
    if ((user + system) / 1000 < NAP_MS / 2) break;
  }
  await world.ibarrier();
}

/** Counted in slices, not in time, which one stall would use up. Returns a slice's iterations. */
async function warmUp(time: PreparedLoop['time'], slices: number): Promise<number> {
  cLoops.probePlacement(true);
  let iterations = 2;
  let fastest = Infinity;
  for (let slice = 0; slice < slices; slice++) {
    fastest = Math.min(fastest, (await time(iterations)) / iterations);
    iterations = 2 * Math.ceil(SLICE_SECONDS / fastest / 2);
  }
  return iterations;
}

/** Beside a long message, the state of the code does not show. */
function isStillWarming({ count }: Task, pass: number, iterations: number): boolean {
  const isShort = count * Float64Array.BYTES_PER_ELEMENT < LARGE_BYTES;
  return isShort && pass < MOST_WARM_UPS && iterations < WARM_ITERATIONS;
}

async function measure(task: Task): Promise<Timing> {
  const { bench, time, free } = prepareLoop(world, task);
  const { send, recv, count, blocks } = bench;
  const timeC = (n: number) => cLoops.timeLoop(task.reference, send, recv, count, blocks, n);

  for (let pass = 0, done = 0; pass < WARM_UPS || isStillWarming(task, pass, done); pass++) {
    done += task.rounds * (await warmUp(time, task.rounds));
    await letCompilerFinish();
  }
  touchYoungHeap();
  const iterations = await warmUp(time, task.rounds / 2);
  const timing: Timing = { rounds: [] };
  for (let round = 0; round < task.rounds; round++) {
    const before = cLoops.probePlacement(true);
    const seconds = (await time(iterations)) / iterations;
    const paired = isPaired ? timeC(iterations) / iterations : undefined;
    timing.rounds.push({ seconds, paired, probes: [before, cLoops.probePlacement(false)] });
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
