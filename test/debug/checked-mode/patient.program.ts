/** One rank computes for 30 seconds, while each of the others waits for it in another way. */
import { init } from 'node-mpi';
import { doubles } from './mistakes.js';

const world = init();
if (world.rank === 1) {
  for (const end = performance.now() + 30_000; performance.now() < end;);
  world.send(doubles(), 0);
  world.send(doubles(), 2);
  world.recv(doubles(), 3);
}
if (world.rank === 0) world.recv(doubles());
if (world.rank === 2) await world.irecv(doubles(), 1);
if (world.rank === 3) world.send(doubles(), 1);
world.barrier();
if (world.rank === 0) console.log('done');
