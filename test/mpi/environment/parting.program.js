// Talks to every rank, then ends after as many milliseconds as the argument says.
import { init } from 'node-mpi';

const world = init();
world.alltoall(new Int32Array(world.size));
setTimeout(() => {}, Number(process.argv[2]));
