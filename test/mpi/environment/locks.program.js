// Sends large arrays while V8's threads unmap the dead ones, then has locks.c report.
import { init, pcontrol, queryThread } from 'node-mpi';

const world = init({ threadLevel: process.argv[2] });
const next = (world.rank + 1) % world.size;
const previous = (world.rank + world.size - 1) % world.size;
let sum = 0;
for (let round = 0; round < 50; round++) {
  const arrived = new Int32Array(1 << 18);
  const request = world.irecv(arrived, previous);
  world.send(new Int32Array(1 << 18).fill(round), next);
  request.wait();
  sum += arrived.at(-1);
}
if (world.rank === 0) {
  console.log(queryThread(), String(sum));
  pcontrol(1);
}
