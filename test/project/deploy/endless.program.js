// Writes each rank's process id and host to the file named, then communicates until it is killed.
import { appendFileSync, renameSync } from 'node:fs';
import { init, processorName, SUM } from 'node-mpi';

const world = init();
const [file] = process.argv.slice(2);
for (let turn = 0; turn < world.size; turn++) {
  const line = `${JSON.stringify({ pid: process.pid, host: processorName() })}\n`;
  if (turn === world.rank) appendFileSync(`${file}.draft`, line);
  world.barrier();
}
if (world.rank === 0) renameSync(`${file}.draft`, file);
for (;;) world.allreduce(1, SUM);
