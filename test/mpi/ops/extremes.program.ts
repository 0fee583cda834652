// Reduces what libraries get wrong, as extremes.c does, and prints the first of each result.
import { init, MAX, SUM } from 'node-mpi';

const world = init();
const LENGTH = 100_000;
const [sum] = world.allreduce(new Uint8Array(LENGTH).fill(200), SUM);
const [max] = world.allreduce(new Uint32Array(LENGTH).fill(world.rank === 0 ? 2 ** 31 : 1), MAX);
console.log(`${sum} ${max}`);
