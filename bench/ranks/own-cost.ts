/**
 * Times the binding's own work in the calls named by its arguments. Messages go to PROC_NULL and
 * ../c/stubs.c stands in for the collectives, so rank 0 can measure while the others sleep.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { commSelf, init, PROC_NULL, SUM } from 'node-mpi';
import { useManyTypes } from './variety.js';

const ROUNDS = 200;
const ITERATIONS = 1000;
const POLL_MS = 100;

const world = init();
const [one, other] = [new Float64Array(1), new Float64Array(1)];
const [all, swapped] = [new Float64Array(world.size), new Float64Array(world.size)];
const counted = { data: all, counts: new Array<number>(world.size).fill(1) };

const calls = {
  send: () => world.send(one, PROC_NULL),
  recv: () => world.recv(one, PROC_NULL),
  'isend + wait': () => world.isend(one, PROC_NULL).wait(),
  barrier: () => world.barrier(),
  bcast: () => world.bcast(one, 0),
  allreduce: () => world.allreduce(one, other, SUM),
  allgather: () => world.allgather(one, all),
  alltoall: () => world.alltoall(all, swapped),
  allgatherv: () => world.allgatherv(one, counted),
};

export type CallName = keyof typeof calls;

async function sleepingBarrier(): Promise<void> {
  const request = world.ibarrier();
  while (!request.test()) await sleep(POLL_MS);
}

function secondsPerCall(call: () => unknown): number {
  const start = performance.now();
  for (let i = 0; i < ITERATIONS; i++) call();
  return (performance.now() - start) / 1000 / ITERATIONS;
}

await sleepingBarrier();
if (world.rank === 0) {
  useManyTypes(commSelf());
  const names = process.argv.slice(2) as CallName[];
  const rounds = Array.from({ length: ROUNDS }, () =>
    names.map((name) => secondsPerCall(calls[name])),
  );
  // The work is the same in every round, so the fastest is the one least disturbed.
  const fastest = names.map((_, k) => Math.min(...rounds.map((round) => round[k])));
  console.log(JSON.stringify(fastest));
}
await sleepingBarrier();
