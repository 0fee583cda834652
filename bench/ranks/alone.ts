/** Times the one task of ../plan.ts in its argument, with no warm-up and no C loop beside it. */
import { init } from 'node-mpi';
import { parseTask, type Timing } from '../plan.js';
import { prepareLoop } from './slice.js';

const world = init();
const task = parseTask(process.argv[2]);
const { time, free } = prepareLoop(world, task);
const timing: Timing = { iterations: task.iterations, own: [], c: [] };
for (let round = 0; round < task.rounds; round++) timing.own.push(await time(task.iterations));
free();
if (world.rank === 0) console.log(JSON.stringify(timing));
