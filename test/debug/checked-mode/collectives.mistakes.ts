import { MAX, SUM } from 'node-mpi';
import { doubles, type Mistakes } from './mistakes.js';

export const collectives: Mistakes = {
  'broadcasts in opposite orders disagree on the root': {
    report: /collective mismatch: ranks 0 and 1 disagree on the root.*root 0\).*root 1\)/s,
    run(world, rank) {
      world.bcast(doubles(), rank); // shown
      world.bcast(doubles(), 1 - rank);
    },
  },
  'different collectives at one point do not match': {
    report: /call different collectives.*rank 0: barrier\(\).*rank 1: objects.allgather\(/s,
    run(world, rank) {
      if (rank === 0) world.barrier(); // shown
      world.objects.allgather(rank); // shown
    },
  },
  'a reduction has one op, also when it is nonblocking': {
    report: /disagree on the op.*iallreduce\(4 DOUBLE, SUM\).*iallreduce\(4 DOUBLE, MAX\)/s,
    async run(world, rank) {
      await world.iallreduce(doubles(), doubles(), rank === 0 ? SUM : MAX); // shown
    },
  },
  'a collective has one type': {
    report: /collective mismatch: rank 0 sends FLOAT, but rank 1 expects INT32/,
    run(world, rank) {
      world.bcast(rank === 0 ? new Float32Array(2) : new Int32Array(2), 0); // shown
    },
  },
  'the data of a reduction goes to its root': {
    report: /collective mismatch: rank 1 sends FLOAT, but rank 0 expects INT32/,
    run(world, rank) {
      world.reduce(rank === 0 ? new Int32Array(2) : new Float32Array(2), SUM, 0); // shown
    },
  },
  'the counts of a v form must be what the others send': {
    ranks: 3,
    report:
      /collective mismatch: rank 2 has 24 bytes for rank 1, which expects 16.*gatherv\(sends 3 DOUBLE, receives nothing/s,
    run(world, rank) {
      const all = { data: doubles(5), counts: [1, 2, 2] };
      world.gatherv(doubles(rank + 1), rank === 1 ? all : null, 1); // shown
    },
  },
  'a grid has the same dimensions on every rank': {
    report: /inconsistent arguments: ranks 0 and 1 disagree on dims.*dims \[2, 1\].*dims \[1, 2\]/s,
    run(world, rank) {
      world.cartCreate(rank === 0 ? [2, 1] : [1, 2]); // shown
    },
  },
  'both ends of an edge must list it': {
    report: /inconsistent arguments: rank 0 has 1 edges for rank 1, which expects 0/,
    run(world, rank) {
      world.distGraphCreateAdjacent([], rank === 0 ? [1] : []); // shown
    },
  },
  'the groups of an intercommunicator must not overlap': {
    ranks: 3,
    report: /inconsistent arguments: ranks 0 and 2 disagree on which group has rank 1/,
    run(world, rank) {
      const low = world.split(rank < 2 ? 0 : null);
      const high = world.split(rank > 0 ? 0 : null, -rank);
      (low ?? high)?.intercommCreate(0, world, 2 - rank); // shown
    },
  },
};
