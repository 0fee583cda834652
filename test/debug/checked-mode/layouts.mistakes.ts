import { DOUBLE, FLOAT, Win } from 'node-mpi';
import { doubles, type Mistakes } from './mistakes.js';

export const layouts: Mistakes = {
  'the items of a receive type must not overlap': {
    ranks: 1,
    report: /overlapping receive: rank 0 would have byte 3 of the receive buffer written twice/,
    run(world) {
      const type = FLOAT.hvector(4, 1, 3);
      world.irecv({ data: new Float32Array(4), type, count: 1 }, 0); // shown
    },
  },
  'the blocks that a v form receives must not overlap': {
    report: /overlapping receive: rank 0 would have byte 8 .*gatherv\(/s,
    run(world) {
      world.gatherv(doubles(2), { data: doubles(), counts: [2, 2], displs: [0, 1] }, 0); // shown
    },
  },
  'the items of a target must not overlap': {
    ranks: 1,
    report: /overlapping receive: rank 0 would have byte 8 of the target written twice/,
    run(world) {
      const win = Win.create(world, doubles());
      win.fence();
      win.put(doubles(), 0, 0, { type: DOUBLE.contiguous(2).resized(0, 8) }); // shown
    },
  },
  'the buffer of a put must not change before the fence': {
    ranks: 1,
    report: /buffer changed: rank 0 changed the origin buffer .*put\(4 DOUBLE, rank 0\)/s,
    run(world) {
      const [win, data] = [Win.create(world, doubles()), doubles()];
      win.fence();
      win.put(data, 0); // shown
      data[1] = 1;
      win.fence();
    },
  },
  'the buffer of a get must not change before a flush of its own target': {
    report: /buffer changed: rank 0 changed the result buffer .*get\(4 DOUBLE, rank 1\)/s,
    run(world, rank) {
      const [win, data] = [Win.create(world, doubles()), doubles()];
      win.lockAll();
      if (rank === 0) win.get(data, 1); // shown
      win.flush(0);
      data[1] = 1;
      win.unlockAll();
      win.free();
    },
  },
};
