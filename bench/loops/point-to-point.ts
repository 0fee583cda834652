import { DOUBLE, startall, waitall } from 'node-mpi';
import { rewriter, type Loops } from './types.js';

const SUBARRAYS = 64;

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

  echo({ world, send, recv, peer, leads }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        if (leads) world.send(i === 0 ? send : recv, peer);
        world.recv(recv, peer, 0);
        if (!leads) world.send(recv, peer);
      }
    };
  },

  freshPingpong(bench) {
    const { world, send, recv, peer, leads } = bench;
    const rewrite = rewriter(bench);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        if (!leads) world.recv(recv, peer, 0);
        rewrite(i);
        world.send(send, peer);
        if (leads) world.recv(recv, peer, 0);
      }
    };
  },

  postedPingpong({ world, send, recv, peer, leads }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        const request = world.irecv(recv, peer, 0);
        if (leads) world.send(send, peer);
        request.wait();
        if (!leads) world.send(send, peer);
      }
    };
  },

  subarrayPingpong({ world, send, recv, peer, leads }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        const at = i % SUBARRAYS;
        if (leads) world.send(send.subarray(at, at + 1), peer);
        world.recv(recv.subarray(at, at + 1), peer, 0);
        if (!leads) world.send(send.subarray(at, at + 1), peer);
      }
    };
  },

  sendrecv({ world, send, recv, peer }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) world.sendrecv(send, peer, recv, peer);
    };
  },

  /** All the blocks in flight at once, one way, and then an empty answer. */
  window({ world, send, recv, count, blocks, peer, leads }) {
    const messages = Array.from({ length: blocks }, (_, k) =>
      (leads ? send : recv).subarray(k * count, (k + 1) * count),
    );
    const empty = new Float64Array(0);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        const requests = [];
        for (const message of messages) {
          requests.push(leads ? world.isend(message, peer) : world.irecv(message, peer, 0));
        }
        waitall(requests);
        if (leads) world.recv(empty, peer, 1);
        else world.send(empty, peer, 1);
      }
    };
  },

  /** The four edges of a square block go to the two neighbours on a ring. */
  halo({ world, send, recv, count: n, keep }) {
    const type = keep(DOUBLE.vector(n - 2, 1, n));
    const next = (world.rank + 1) % world.size;
    const previous = (world.rank + world.size - 1) % world.size;
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        waitall([
          world.irecv(recv.subarray((n - 1) * n + 1, n * n - 1), next, 0),
          world.irecv(recv.subarray(1, n - 1), previous, 1),
          world.irecv({ data: recv, type, count: 1, offset: 2 * n - 1 }, next, 2),
          world.irecv({ data: recv, type, count: 1, offset: n }, previous, 3),
          world.isend(send.subarray(n + 1, 2 * n - 1), previous, 0),
          world.isend(send.subarray((n - 2) * n + 1, (n - 1) * n - 1), next, 1),
          world.isend({ data: send, type, count: 1, offset: n + 1 }, previous, 2),
          world.isend({ data: send, type, count: 1, offset: 2 * n - 2 }, next, 3),
        ]);
      }
    };
  },

  persistentHalo({ world, send, recv, count: n, keep }) {
    const type = keep(DOUBLE.vector(n - 2, 1, n));
    const next = (world.rank + 1) % world.size;
    const previous = (world.rank + world.size - 1) % world.size;
    const requests = [
      world.recvInit(recv.subarray((n - 1) * n + 1, n * n - 1), next, 0),
      world.recvInit(recv.subarray(1, n - 1), previous, 1),
      world.recvInit({ data: recv, type, count: 1, offset: 2 * n - 1 }, next, 2),
      world.recvInit({ data: recv, type, count: 1, offset: n }, previous, 3),
      world.sendInit(send.subarray(n + 1, 2 * n - 1), previous, 0),
      world.sendInit(send.subarray((n - 2) * n + 1, (n - 1) * n - 1), next, 1),
      world.sendInit({ data: send, type, count: 1, offset: n + 1 }, previous, 2),
      world.sendInit({ data: send, type, count: 1, offset: 2 * n - 2 }, next, 3),
    ].map(keep);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) waitall(startall(requests));
    };
  },
};
