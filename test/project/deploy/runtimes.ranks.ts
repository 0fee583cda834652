// The parts of node-mpi that lean on the runtime, and not on Node-API alone.
import assert from 'node:assert/strict';
import { Op, SUM, Win } from 'node-mpi';
import { test } from '../../support/ranks.js';

test('a request that is awaited for long lets timers run, and completes', async (world) => {
  const inbox = new Int32Array(1);
  let sent;
  setTimeout(() => (sent = world.isend(Int32Array.of(7), 1 - world.rank)), 150);
  await world.irecv(inbox, 1 - world.rank);
  assert.equal(inbox[0], 7);
  while (sent === undefined) await new Promise((resolve) => setTimeout(resolve, 10));
  await sent;
});

test('an array of whole WebAssembly pages survives a nonblocking call', async (world) => {
  const [mine, sums] = [new Int32Array(16_384).fill(1), new Int32Array(16_384)];
  await world.iallreduce(mine, sums, SUM);
  assert.deepEqual([mine.length, sums.length, sums.at(-1)], [16_384, 16_384, world.size]);
});

test('a WebAssembly memory may grow after a nonblocking call', async (world) => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  await world.ibcast(new Int32Array(memory.buffer).fill(world.rank + 5), 0);
  memory.grow(1);
  assert.equal(new Int32Array(memory.buffer)[0], 5);
});

test('a user op runs', (world) => {
  using times = Op.create((input, inout) => void (inout[0] *= input[0]));
  assert.deepEqual(world.allreduce(Float64Array.of(world.rank + 2), times), Float64Array.of(6));
});

test('freed windows are collected', async (world) => {
  for (let round = 0; round < 200; round++) {
    using win = Win.allocate(world, Int32Array, 1 << 18);
    win.data[0] = round;
    assert.equal(win.data[0], round);
    if (round % 20 === 0) await new Promise((resolve) => setTimeout(resolve, 1));
  }
});

test('objects arrive', (world) => {
  const valueOf = (rank: number) => ({ rank, seen: new Map([[1n, new Date(rank)]]) });
  assert.deepEqual(world.objects.allgather(valueOf(world.rank)), [valueOf(0), valueOf(1)]);
});
