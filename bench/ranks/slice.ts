/** Sets a loop up and times slices of it, in the same steps as ../c/slice.c. */
import { MAX, PROC_NULL, type Intracomm } from 'node-mpi';
import { loops } from '../loops/index.js';
import type { Bench } from '../loops/types.js';
import type { Task } from '../plan.js';

export interface PreparedLoop {
  bench: Bench;
  /** The seconds that the slowest rank took. Collective. */
  time: (iterations: number) => Promise<number>;
  free: () => void;
}

export function prepareLoop(world: Intracomm, { loop, count, blocks }: Task): PreparedLoop {
  const { rank, size } = world;
  const half = Math.floor(size / 2);
  const leads = rank < half;
  const kept: { free(): void }[] = [];
  const bench: Bench = {
    world,
    send: new Float64Array(count * blocks),
    recv: new Float64Array(count * blocks),
    count,
    blocks,
    peer: rank === 2 * half ? PROC_NULL : rank + (leads ? half : -half),
    leads,
    keep(resource) {
      kept.unshift(resource);
      return resource;
    },
  };
  for (let i = 0; i < bench.send.length; i++) bench.send[i] = (i + 1) * (rank + 1);
  const run = loops[loop](bench);
  return {
    bench,
    async time(iterations) {
      await run(1);
      world.barrier();
      const start = performance.now();
      await run(iterations);
      return world.allreduce((performance.now() - start) / 1000, MAX);
    },
    free() {
      for (const resource of kept) resource.free();
    },
  };
}
