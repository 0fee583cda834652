// Starts MPI, then fills the heap, so that a page lost from it is touched.
import { init } from 'node-mpi';

const world = init();
const blocks = Array.from({ length: 4000 }, () => new Uint8Array(1000).fill(1));
world.barrier();
process.exitCode = blocks.every((block) => block[999] === 1) ? 0 : 1;
