/** The first rank of each pair accesses the other, which waits in the next collective. */
import { SUM, Win } from 'node-mpi';
import type { Bench, Loops } from './types.js';

/** A locked window that holds a copy of `send`. Within a host it is shared, the fastest kind. */
function openWindow({ world, send, count, keep }: Bench): Win<Float64Array> {
  const host = keep(world.splitType('shared'));
  const win = Win[host.size === world.size ? 'allocateShared' : 'allocate'](
    world,
    Float64Array,
    count,
  );
  win.lockAll();
  win.data.set(send);
  win.sync();
  world.barrier();
  keep({ free: () => (win.unlockAll(), win.free()) });
  return win;
}

export const oneSidedLoops: Loops = {
  put(bench) {
    const { send, recv, count, peer, leads } = bench;
    const first = recv.subarray(0, 1);
    const win = openWindow(bench);
    return (iterations) => {
      for (let i = 0; leads && i < iterations; i++) {
        win.put(send, peer);
        win.flush(peer);
      }
      if (!leads) return;
      win.get(first, peer, count - 1);
      win.flush(peer);
    };
  },

  get(bench) {
    const { recv, peer, leads } = bench;
    const win = openWindow(bench);
    return (iterations) => {
      for (let i = 0; leads && i < iterations; i++) {
        win.get(recv, peer);
        win.flush(peer);
      }
    };
  },

  fetchAndOp(bench) {
    const { recv, peer, leads } = bench;
    const win = openWindow(bench);
    return (iterations) => {
      let first = 0;
      for (let i = 0; leads && i < iterations; i++) {
        const old = win.fetchAndOp(1, peer, 0, SUM);
        if (i === 0) first = old;
        recv[0] = old - first;
      }
    };
  },
};
