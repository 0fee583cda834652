import { SUM } from 'node-mpi';
import type { Loops } from './types.js';

export const awaitedLoops: Loops = {
  awaitedPingpong({ world, send, recv, peer, leads }) {
    return async (iterations) => {
      for (let i = 0; i < iterations; i++) {
        if (leads) await world.isend(send, peer);
        await world.irecv(recv, peer, 0);
        if (!leads) await world.isend(send, peer);
      }
    };
  },

  awaitedAllreduce({ world, send, recv }) {
    return async (iterations) => {
      for (let i = 0; i < iterations; i++) await world.iallreduce(send, recv, SUM);
    };
  },
};
