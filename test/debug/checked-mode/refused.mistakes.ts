/** These are refused in any mode, and checked mode must leave their errors as they are. */
import { bufferAttach, dimsCreate, SUM, Win } from 'node-mpi';
import { doubles, type Mistakes } from './mistakes.js';

export const refused: Mistakes = {
  'one buffer cannot be both sides of a reduction': {
    ranks: 1,
    report: /MPI_ERR_BUFFER\]: reduce on rank 0/,
    run(world) {
      const data = doubles();
      world.reduce(data, data, SUM, 0); // shown
    },
  },
  'a buffered send needs an attached buffer': {
    ranks: 1,
    report: /MPI_ERR_BUFFER\]: bsend on rank 0/,
    run(world) {
      world.bsend(doubles(), 0); // shown
    },
  },
  'a second buffer cannot be attached': {
    ranks: 1,
    report: /MPI_ERR_BUFFER\]: bufferAttach on rank 0/,
    run() {
      bufferAttach(new Uint8Array(1000));
      bufferAttach(new Uint8Array(1000)); // shown
    },
  },
  'a group cannot include a rank twice': {
    ranks: 1,
    report: /MPI_ERR_RANK\]: incl on rank 0/,
    run(world) {
      world.group().incl([0, 0]); // shown
    },
  },
  'seven nodes have no grid with a side of three': {
    ranks: 1,
    report: /MPI_ERR_DIMS\]: dimsCreate on rank 0/,
    run() {
      dimsCreate(7, [0, 3, 0]); // shown
    },
  },
  'a window cannot be accessed outside an epoch': {
    ranks: 1,
    report: /MPI_ERR_RMA_SYNC\]: put on rank 0: no epoch is open/,
    run(world) {
      Win.create(world, doubles()).put(doubles(), 0); // shown
    },
  },
  'a copy of a freed handle cannot be used': {
    ranks: 1,
    report: /MPI_ERR_COMM\]: barrier on rank 0: the communicator has been freed/,
    run(world) {
      const comm = world.dup();
      const copy = comm;
      comm.free();
      copy.barrier(); // shown
    },
  },
};
