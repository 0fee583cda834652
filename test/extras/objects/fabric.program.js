// Rank 0 has object receives pending while it sits in a barrier.
import { init, PROC_NULL } from 'node-mpi';

const world = init();
const { objects, rank } = world;
const large = (fill) => new Float64Array(200_000).fill(fill);
const pending = rank === 0 ? [objects.irecv(), objects.irecv(), objects.irecv()] : [];
const sendAll = async () => {
  objects.send(large(1), 0);
  await objects.isend(large(2), 0);
  objects.sendrecv(large(3), 0, PROC_NULL);
};

if (rank === 1 && process.argv[2] === 'before') await sendAll();
world.barrier();
if (rank === 1 && process.argv[2] === 'after') await sendAll();
for (const { value } of await Promise.all(pending)) console.log(String(value.at(-1)));
