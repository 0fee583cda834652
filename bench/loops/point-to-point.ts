import { DOUBLE, startall, waitall, type Request } from 'node-mpi';
import type { Loops } from './types.js';

export const pointToPointLoops: Loops = {
  pingpong({ world, send, recv, peer, leads }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        if (leads) world.send(send, peer);
        world.recv(recv, peer, 0);
        if (!leads) world.send(send, peer);
      }
    };
  },

  /** All the blocks in flight at once, one way, and then an empty answer. */
  window({ world, send, recv, count, blocks, peer, leads }) {
    const messages = Array.from({ length: blocks }, (_, k) =>
      (leads ? send : recv).subarray(k * count, (k + 1) * count),
    );
    const requests = new Array<Request>(blocks);
    const empty = new Float64Array(0);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        for (let k = 0; k < blocks; k++) {
          requests[k] = leads ? world.isend(messages[k], peer) : world.irecv(messages[k], peer, 0);
        }
        waitall(requests);
        if (leads) world.recv(empty, peer, 1);
        else world.send(empty, peer, 1);
      }
    };
  },

  /** The four edges of a square block go to the two neighbours on a ring. */
  halo({ world, send, recv, count: n, keep }) {
    const row = keep(DOUBLE.contiguous(n - 2));
    const column = keep(DOUBLE.vector(n - 2, 1, n));
    const next = (world.rank + 1) % world.size;
    const previous = (world.rank + world.size - 1) % world.size;
    const edges = [
      { type: row, from: n + 1, to: (n - 1) * n + 1, dest: previous, source: next },
      { type: row, from: (n - 2) * n + 1, to: 1, dest: next, source: previous },
      { type: column, from: n + 1, to: 2 * n - 1, dest: previous, source: next },
      { type: column, from: 2 * n - 2, to: n, dest: next, source: previous },
    ];
    const requests = [
      ...edges.map(({ type, to, source }, tag) =>
        keep(world.recvInit({ data: recv, type, count: 1, offset: to }, source, tag)),
      ),
      ...edges.map(({ type, from, dest }, tag) =>
        keep(world.sendInit({ data: send, type, count: 1, offset: from }, dest, tag)),
      ),
    ];
    return (iterations) => {
      for (let i = 0; i < iterations; i++) waitall(startall(requests));
    };
  },
};
