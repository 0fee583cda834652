import { init, SUM } from 'node-mpi';

const world = init();
const edge = new Float64Array(128);
if (world.rank === 0) world.recv(edge, 1, 7);
if (world.rank === 1) await world.irecv(edge, 0, 7);
console.log(world.allreduce(edge[0], SUM));
