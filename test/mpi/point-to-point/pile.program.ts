// Sends pile up for a rank that makes no MPI call. Delivering them would take a library long.
import { writeSync } from 'node:fs';
import { abort, init } from 'node-mpi';
import { ints, pause } from '../../support/patterns.js';

const world = init();
world.barrier();
if (world.rank === 1) pause(60_000);
let [sends, refusal] = [0, ''];
try {
  for (; sends < 40_000; sends++) world.isend(ints(sends), 1);
} catch (error) {
  refusal = String(error);
}
writeSync(1, `${sends} sends. ${refusal}\n`);
pause(200);
abort(1);
