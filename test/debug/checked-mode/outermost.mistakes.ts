/** Calls that are made of others, which a report must not name. */
import { Win } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import { runPool } from 'node-mpi/pool';
import { doubles, type Mistakes } from './mistakes.js';

export const outermost: Mistakes = {
  'a rank that ends without making a call is named': {
    report:
      /because rank 1 has ended without calling Win.create\.\s+rank 0: Win.create\(\) on world/,
    run(world, rank) {
      if (rank === 0) Win.create(world, doubles()); // shown
    },
  },
  'calls that begin with the same collective are told apart': {
    report:
      /call different collectives.*rank 0: Win.create\(\) on world.*rank 1: allgatherv\(\) on/s,
    run(world, rank) {
      if (rank === 0) Win.create(world, doubles()); // shown
      world.allgatherv(doubles()); // shown
    },
  },
  'a call of a distributed array is named, at the line where it is stuck': {
    report: /deadlock.*rank 0: DistArray.exchange\(\)\n[^(]*rank 1: DistArray.sum\(\)\n/s,
    run(world, rank) {
      const u = DistArray.create(world, Float64Array, [8], { halo: 1 });
      u.exchange();
      if (rank === 0) u.exchange(); // shown
      u.sum(); // shown
    },
  },
  'the messages of a pool are charged to runPool': {
    report: /deadlock.*rank 0: await\s+runPool\(\)\n.*rank 1: recv\(4 DOUBLE, source 0/s,
    async run(world) {
      const stuck = () => world.recv(doubles(), 0); // shown
      await runPool(world, { stuck }, (pool) => pool.run('stuck', undefined)); // shown
    },
  },
};
