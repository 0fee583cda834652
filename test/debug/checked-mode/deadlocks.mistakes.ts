import { ANY_SOURCE, SUM, waitall, waitany, Win } from 'node-mpi';
import { compute, doubles, type Mistakes } from './mistakes.js';

export const deadlocks: Mistakes = {
  'two ranks that both receive first are a deadlock': {
    report:
      /deadlock: ranks 0 and 1 can never go on.*rank 0: recv\(4 DOUBLE, source 1, ANY_TAG\) on world/s,
    run(world, rank) {
      world.recv(doubles(), 1 - rank); // shown
      world.send(doubles(), 1 - rank);
    },
  },
  'two ranks that both send first are unsafe': {
    report: /unsafe program: ranks 0 and 1 .*rank 1: send\(4 DOUBLE, dest 0, tag 0\) on world/s,
    run(world, rank) {
      world.send(doubles(), 1 - rank); // shown
      world.recv(doubles(), 1 - rank);
    },
  },
  'a ring of synchronous sends is a deadlock, not merely unsafe': {
    report: /check: deadlock: ranks 0 and 1/,
    run(world, rank) {
      world.ssend(doubles(), 1 - rank); // shown
    },
  },
  'a ring of blocking sends is unsafe': {
    ranks: 3,
    report: /unsafe program: ranks 0-2 /,
    run(world, rank) {
      world.send(doubles(), (rank + 1) % 3); // shown
      world.recv(doubles(), (rank + 2) % 3);
    },
  },
  'a blocking send to oneself is unsafe': {
    ranks: 1,
    report: /unsafe program: rank 0 .*waits for rank 0 to receive/s,
    run(world) {
      world.send(doubles(), 0); // shown
      world.recv(doubles(), 0);
    },
  },
  'a receive with a tag that nobody sends is shown beside the message that came': {
    report:
      /deadlock: rank 1 .*tag mismatch: rank 0 sends tag 7, but rank 1 waits for tag 8.*has no receive for rank 0's isend\(4 DOUBLE, dest 1, tag 7\)/s,
    run(world, rank) {
      if (rank === 0) world.isend(doubles(), 1, 7).free(); // shown
      if (rank === 1) world.recv(doubles(), 0, 8); // shown
    },
  },
  'a message on another communicator is named as such': {
    report: /because of a communicator mismatch: rank 0 sends on another than rank 1 receives on/,
    run(world, rank) {
      const copy = world.dup();
      if (rank === 0) copy.send(doubles(), 1); // shown
      if (rank === 1) world.recv(doubles(), 0); // shown
    },
  },
  'a wildcard receive is a deadlock once every other rank has finalized': {
    ranks: 3,
    report:
      /deadlock: rank 1 .*ranks 0 and 2 have ended without sending.*ranks 0 and 2: finalized.*any of ranks 0-2/s,
    run(world, rank) {
      if (rank === 1) world.recv(doubles(), ANY_SOURCE); // shown
    },
  },
  'a broadcast that must not synchronize is unsafe': {
    report: /unsafe program: ranks 0 and 1 .*bcast\(4 DOUBLE, root 0\)/s,
    run(world, rank) {
      if (rank === 1) world.recv(doubles(), 0); // shown
      world.bcast(doubles(), 0); // shown
      if (rank === 0) world.send(doubles(), 1);
    },
  },
  'a receive never catches a broadcast': {
    report: /deadlock.*waits for rank 1 to call it too.*waits for a message from rank 0/s,
    run(world, rank) {
      if (rank === 0) world.bcast(doubles(), 0); // shown
      if (rank === 1) world.recv(doubles(), 0); // shown
    },
  },
  'a deadlock across communicators is found while another rank computes': {
    ranks: 3,
    report: /deadlock: ranks 1 and 2 .*allreduce\(1 DOUBLE, SUM\) on the communicator from split/s,
    run(world, rank) {
      const pair = world.split(rank === 0 ? null : 0); // shown
      if (rank === 0) compute(60_000);
      if (rank === 1) pair?.allreduce(1, SUM); // shown
      if (rank === 2) world.probe(1); // shown
    },
  },
  'a message that an untested receive has taken does not hide a deadlock': {
    report: /deadlock: rank 1 can never go on/,
    run(world, rank) {
      if (rank === 0) return world.send(doubles(), 1);
      const first = world.irecv(doubles(), 0);
      world.recv(doubles(), 0); // shown
      return first.wait();
    },
  },
  'a fence is a collective of its window': {
    report: /deadlock: ranks 0 and 1 .*fence\(\) on a window made at.*barrier\(\) on "solver"/s,
    run(world, rank) {
      const win = Win.create(world, doubles()); // shown
      world.setName('solver');
      if (rank === 0) win.fence(); // shown
      world.barrier(); // shown
    },
  },
  'a wait names the requests that cannot complete': {
    report:
      /deadlock.*rank 0: waitall\(\).*irecv\(4 DOUBLE, source 1, tag 2\).*rank 1: waitany\(\)/s,
    run(world, rank) {
      const sent = world.isend(doubles(), 1 - rank, 1);
      const arrives = world.irecv(doubles(), 1 - rank, 1);
      const never = world.irecv(doubles(), 1 - rank, 2); // shown
      if (rank === 0) waitall([sent, arrives, never]); // shown
      if (rank === 1) waitany([never]); // shown
    },
  },
  'awaited receives and collectives can deadlock': {
    report: /deadlock: ranks 0 and 1 .*rank 0: await.*irecv.*rank 1: await.*ibarrier/s,
    async run(world, rank) {
      console.log('an open standard output is no pending work');
      await new Promise((resolve) => setTimeout(resolve, 5));
      if (rank === 0) await world.irecv(doubles(), 1); // shown
      await world.ibarrier(); // shown
    },
  },
  'object receives can deadlock, awaited or blocking': {
    report: /deadlock.*objects.irecv\(source 1, tag 3\).*objects.recv\(source 0, ANY_TAG\)/s,
    async run(world, rank) {
      if (rank === 0) await world.objects.irecv(1, 3); // shown
      const other = world.objects.irecv(0, 9);
      world.objects.recv(0); // shown
      await other;
    },
  },
};
