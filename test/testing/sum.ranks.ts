import assert from 'node:assert/strict';
import { SUM } from 'node-mpi';
import { test } from 'node-mpi/testing';

test('every rank gets the sum', (world) => {
  assert.equal(world.allreduce(1, SUM), world.size);
});

test('a message arrives', { minRanks: 2 }, async (world) => {
  const value = Int32Array.of(world.rank === 0 ? 42 : 0);
  if (world.rank === 0) world.send(value, 1);
  if (world.rank === 1) await world.irecv(value, 0);
  assert.equal(value[0], world.rank < 2 ? 42 : 0);
});
