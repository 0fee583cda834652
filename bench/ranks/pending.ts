/** On two ranks: the time for each of many receives that are awaited together. As ../c/pending.c. */
import { init } from 'node-mpi';
import { median } from '../statistics.js';

const ROUNDS = 3;
/** Steps through every tag, far from their order. */
const STRIDES = { ordered: 1, shuffled: 3571 };

const world = init();

async function round(count: number, stride: number): Promise<number> {
  const numbers = Float64Array.from({ length: count }, (_, tag) => (world.rank === 0 ? -1 : tag));
  const slots = Array.from(numbers, (_, tag) => numbers.subarray(tag, tag + 1));
  world.barrier();
  const start = performance.now();
  const receives = world.rank === 0 ? slots.map((slot, tag) => world.irecv(slot, 1, tag)) : [];
  world.barrier();
  for (let i = 0; world.rank === 1 && i < count; i++) {
    const tag = (i * stride) % count;
    world.send(slots[tag], 0, tag);
  }
  await Promise.all(receives);
  const seconds = (performance.now() - start) / 1000;
  if (numbers.some((value, tag) => value !== tag)) throw new Error('A receive got a wrong value.');
  return seconds / count;
}

const figures: Record<string, number> = {};
for (const [order, stride] of Object.entries(STRIDES)) {
  for (const count of [10_000, 1000]) {
    const times: number[] = [];
    for (let i = 0; i < ROUNDS; i++) times.push(await round(count, stride));
    figures[`${order}${count}`] = median(times);
  }
}
if (world.rank === 0) console.log(JSON.stringify(figures));
