// Sends a full and a sparse array to itself many times, and prints what became of their memory.
import { readFileSync } from 'node:fs';
import { init } from 'node-mpi';

const MiB = 2 ** 20;
const world = init();

const field = (file, name) =>
  Number(readFileSync(file, 'utf8').match(`${name}:? +(\\d+)`)?.[1] ?? 0);
const memory = (name) => (1024 * field('/proc/self/smaps_rollup', name)) / MiB;
const refusals = () => field('/proc/vmstat', 'thp_collapse_alloc_failed');

function growth(name, work) {
  const before = memory(name);
  work();
  return memory(name) - before;
}

function exchange(times, from, into) {
  for (let i = 0; i < times; i++) world.sendrecv(from, 0, into, 0);
}

const refusedBefore = refusals();
const full = Float64Array.from({ length: MiB }, (_, i) => i);
const copy = new Float64Array(MiB).fill(-1);
const early = growth('AnonHugePages', () => exchange(2, full, copy));
const step = growth('AnonHugePages', () => exchange(1, full, copy));
const later = step + growth('AnonHugePages', () => exchange(7, full, copy));

// One byte in each MiB is written, and the rest is only read.
const sparse = new Uint8Array(64 * MiB);
for (let at = 0; at < sparse.length; at += MiB) sparse[at] = 1;
const sparseGrowth = growth('Anonymous', () => {
  for (let at = 0; at < 7 * sparse.length; at += 8 * MiB) {
    const start = at % sparse.length;
    exchange(1, sparse.subarray(start, start + 8 * MiB), new Uint8Array(copy.buffer));
  }
});

exchange(1, full, copy);
const isIntact = copy.every((value, i) => value === i && full[i] === i);
const wasRefused = refusals() > refusedBefore;
console.log(JSON.stringify({ early, step, later, sparseGrowth, isIntact, wasRefused }));
