// Cases that end in every way the harness has to tell apart. Most of them fail on purpose.
import assert from 'node:assert/strict';
import { skip, test } from '../support/ranks.js';

test('passes', (world) => {
  world.barrier();
});
test('fails on one rank', (world) => {
  assert.equal(world.rank, 0);
  world.barrier();
});
test('skips', () => skip('not today'));
test('crashes', (world) => {
  if (world.rank === 1) process.kill(process.pid, 'SIGKILL');
});
test('hangs', { timeout: 300 }, (world) => {
  if (world.rank === 1) world.probe(0);
});
test('passes afterwards', () => Promise.resolve());
