/** Times the one task of ../plan.ts in its argument, with no warm-up and no probe. */
import { init } from 'node-mpi';
import { parseTask, type Timing } from '../plan.js';
import { prepareLoop } from './slice.js';

const world = init();
const task = parseTask(process.argv[2]);
const { time, free } = prepareLoop(world, task);
const timing: Timing = { rounds: [] };
for (let round = 0; round < task.rounds; round++) {
  timing.rounds.push({ seconds: (await time(task.iterations)) / task.iterations, probes: [0, 0] });
}
free();
if (world.rank === 0) console.log(JSON.stringify(timing));
