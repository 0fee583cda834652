/**
 * What is inside a collective, and why to use MPI's: the barrier and the broadcasts of
 * hand-made.ts, timed against the library's own.
 *
 *     mpirun -np 8 node dist/examples/basics/collectives.js
 */
import assert from 'node:assert';
import { init, MAX, wtime } from 'node-mpi';
import { atLeast, integer, Random, readCommandLine } from '../support/index.js';
import { sameValues, seedOption } from '../support/index.js';
import { Barrier, linearBroadcast, treeBroadcast } from './hand-made.js';

const world = init();
const { length, repeats, seed } = readCommandLine(world, {
  summary: "Times a hand-made barrier and two hand-made broadcasts against MPI's own.",
  ranks: atLeast(2),
  options: {
    length: integer('doubles in a broadcast', 1000, { max: 1e8 }),
    repeats: integer('calls to average over', 100),
    seed: seedOption,
  },
});
const original = new Random(seed).doubles(length);
const data = original.slice();

function time(name: string, collective: () => void): void {
  world.barrier();
  const start = wtime();
  for (let i = 0; i < repeats; i++) collective();
  // A collective is over when its slowest rank is done.
  const seconds = world.reduce((wtime() - start) / repeats, MAX, 0);
  if (seconds !== null) console.log(`${name.padEnd(18)} ${(seconds * 1e6).toFixed(1)} µs`);
}

function timeBroadcast(name: string, broadcast: () => void): void {
  if (world.rank > 0) data.fill(0);
  time(name, broadcast);
  assert(sameValues(data, original), `the ${name} left rank ${world.rank} without the data`);
}

const sends: { step: number; edge: string }[] = [];
treeBroadcast(world, data, (step, dest) => sends.push({ step, edge: `${world.rank}>${dest}` }));
const allSends = world.objects.gather(sends, 0);
if (allSends) {
  const steps: string[][] = [];
  for (const { step, edge } of allSends.flat()) (steps[step] ??= []).push(edge);
  console.log(`tree: ${steps.map((edges) => edges.join(' ')).join('; ')}`);
}

const barrier = new Barrier(world);
time('hand-made barrier', () => barrier.wait());
barrier.free();
time("MPI's barrier", () => world.barrier());
timeBroadcast('linear broadcast', () => linearBroadcast(world, data));
timeBroadcast('tree broadcast', () => treeBroadcast(world, data));
timeBroadcast("MPI's broadcast", () => world.bcast(data, 0));
