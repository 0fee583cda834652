// Writes each rank's process id and host to the file named, then communicates until it is killed.
import { renameSync, writeFileSync } from 'node:fs';
import { init, processorName, SUM } from 'node-mpi';

const world = init();
const ranks = world.objects.gather({ pid: process.pid, host: processorName() }, 0);
if (ranks !== null) {
  const [file] = process.argv.slice(2);
  writeFileSync(`${file}.draft`, JSON.stringify(ranks));
  renameSync(`${file}.draft`, file);
}
for (;;) world.allreduce(1, SUM);
