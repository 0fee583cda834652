// A failure, a hang and a pass, for three ranks. The tests name these lines.
import assert from 'node:assert/strict';
import { test } from 'node-mpi/testing';

test('fails on rank 1', (world) => {
  if (world.rank === 1) console.log('about to <fail>\0');
  assert.notEqual(world.rank, 1);
  world.barrier();
});

test('hangs', { timeout: 700 }, async (world, { note }) => {
  if (world.rank === 0) await world.irecv(new Int32Array(1), 1);
  if (world.rank === 1) note('second round');
  if (world.rank === 1) world.recv(new Int32Array(1), 0);
});

test('passes', (world) => assert.equal(world.size, 3), { ranks: 3 });
