// Objects above 2 GiB, on two ranks. Needs about 12 GB of memory.
import assert from 'node:assert/strict';
import { test } from '../../support/ranks.js';

const LENGTH = 2 ** 28 + 1000;

function huge() {
  const field = new Float64Array(LENGTH);
  for (let i = 0; i < LENGTH; i++) field[i] = i;
  return new Map([
    ['before', 1],
    ['field', field],
    ['after', new Int32Array(5000).fill(2)],
  ]);
}

function assertWhole(value): void {
  assert.deepEqual([value.get('before'), value.get('after')], [1, new Int32Array(5000).fill(2)]);
  const field = value.get('field');
  assert.equal(field.length, LENGTH);
  for (let i = 0; i < LENGTH; i++) if (field[i] !== i) assert.fail(`element ${i} is ${field[i]}`);
}

const ways = {
  recv: ({ objects, rank }) => (rank ? objects.send(huge(), 0) : objects.recv().value),
  irecv: async ({ objects, rank }) =>
    rank ? objects.isend(huge(), 0) : (await objects.irecv()).value,
  async 'a receive that is pending during a barrier'(world) {
    const pending = world.rank ? world.objects.send(huge(), 0) : world.objects.irecv();
    world.barrier();
    return (await pending)?.value;
  },
  gather: ({ objects, rank }) => objects.gather(rank ? huge() : null, 0)?.[1],
};

for (const [way, transfer] of Object.entries(ways)) {
  test(`an object above 2 GiB arrives whole by ${way}`, { timeout: 600_000 }, async (world) => {
    globalThis.gc();
    const value = await transfer(world);
    if (world.rank === 0) assertWhole(value);
  });
}
