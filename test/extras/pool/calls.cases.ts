// each, ordered streams, signals and trimmed views.
import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { init } from 'node-mpi';
import { runPool } from 'node-mpi/pool';
import { range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';

let setting = null;
let started = 0;
const tasks = {
  set: (value) => ((setting = value), init().rank),
  get: () => setting,
  nap: (ms: number) => (started++, ms ? sleep(ms, ms) : ms),
  started: () => started,
  failOn: (rank: number) => assert.notEqual(init().rank, rank),
  napOrFail: (ms: number) => (ms < 0 ? assert.fail('negative') : tasks.nap(ms)),
  roomOf: (view) => [view.buffer.byteLength, new Uint8Array(5000).subarray(0, 3)],
};
const poolTest = (name: string, main, options = {}) =>
  test(name, options, (world) => runPool(world, tasks, (pool) => main(pool, world)));
const sum = (numbers) => numbers.reduce((a, b) => a + b);

poolTest(
  'each runs once on every worker, busy or not, and gives rank order',
  async (pool, world) => {
    const ranks = world.size > 1 ? range(world.size - 1, (i) => i + 1) : [0];
    const busy = pool.run('nap', 20);
    const calls = [pool.each('set', 'old'), pool.each('set', 'new')];
    assert.deepEqual(await pool.map('get', range(50)), Array(50).fill('new'));
    assert.deepEqual(await Promise.all([...calls, busy]), [ranks, ranks, 20]);
    await assert.rejects(pool.each('failOn', ranks.at(-1)), {
      name: 'TaskError',
      rank: ranks.at(-1),
    });
    await assert.rejects(pool.each('get', 1, { ordered: true }), /an option must be signal or/);
    assert.deepEqual(await pool.each('get'), Array(pool.workers).fill('new'));
  },
);

test('the workers may call a collective in a task of each', async (world) => {
  const workers = world.split(world.rank > 0 ? 1 : 0);
  const count = () => workers.objects.allgather(1).length;
  await runPool(world, { count }, async (pool) => {
    assert.deepEqual(await pool.each('count'), Array(pool.workers).fill(pool.workers));
  });
  workers.free();
});

poolTest('an ordered stream yields in the order of the inputs', async (pool) => {
  // Slow tasks after quick ones make the workers hand inputs back.
  const naps = range(2000, (i) => (i === 0 || (i > 1500 && i < 1504) ? 25 : 0));
  for (const chunkSize of [undefined, 3]) {
    const seen = [];
    for await (const { value, index } of pool.stream('nap', naps.values(), {
      ordered: true,
      chunkSize,
    })) {
      assert.equal(seen.push(value) - 1, index);
    }
    assert.deepEqual(seen, naps);
  }
});

poolTest('an ordered stream reads only so far past a slow task', async (pool) => {
  let read = 0;
  function* naps() {
    for (;;) yield read++ === 0 ? 40 : 0;
  }
  const stream = pool.stream('nap', naps(), { ordered: true, chunkSize: 1 });
  assert.equal((await stream.next()).value.index, 0);
  await sleep(10);
  // Eight rounds and one under way, behind this task and again behind one that a busy host delays.
  assert.ok(read <= 20 * pool.workers + 2, `${read} were read`);
  await stream.return();
});

poolTest('an ordered stream yields every result before the first failure', async (pool) => {
  const seen = [];
  const stream = pool.stream('napOrFail', [30, 0, 10, -1, 0, -1, 0], { ordered: true });
  const takeAll = async () => {
    for await (const { value } of stream) seen.push(value);
  };
  await assert.rejects(takeAll, { name: 'TaskError', index: 3 });
  assert.deepEqual(seen, [30, 0, 10]);
});

poolTest(
  'one signal ends many calls, drops what has not started, and has one listener',
  async (pool) => {
    const before = sum(await pool.each('started'));
    const controller = new AbortController();
    const options = { signal: controller.signal };
    assert.equal(await pool.run('nap', 0, options), 0);
    assert.equal(getEventListeners(options.signal, 'abort').length, 0);
    const calls = range(40, () => pool.run('nap', 10, options));
    calls.push(pool.each('nap', 0, options), ...range(20, () => pool.map('nap', [0], options)));
    assert.equal(getEventListeners(options.signal, 'abort').length, 1);
    controller.abort('enough');
    calls.push(pool.run('nap', 0, options));
    for (const { reason } of await Promise.allSettled(calls)) assert.equal(reason, 'enough');
    assert.equal(sum(await pool.each('started')) - before, 1 + pool.workers);
    await assert.rejects(pool.run('nap', 0, options.signal), /options must be { signal }/);
  },
);

test('trimViews trims inputs and results, for one call or for the pool', async (world) => {
  const row = new Float64Array(1000).subarray(1, 3);
  const [trimmed, whole] = [
    [16, 3],
    [8000, 5000],
  ];
  const rooms = ([input, result]) => [input, result.buffer.byteLength];
  for (const trimViews of [false, true]) {
    const main = async (pool) => {
      const other = { trimViews: !trimViews };
      const [usual, unusual] = trimViews ? [trimmed, whole] : [whole, trimmed];
      assert.deepEqual(rooms(await pool.run('roomOf', row)), usual);
      assert.deepEqual(rooms((await pool.map('roomOf', [row], {}))[0]), usual);
      assert.deepEqual(rooms((await pool.each('roomOf', row, other))[0]), unusual);
      const source = (async function* () {
        yield row;
      })();
      assert.deepEqual(rooms((await pool.map('roomOf', source, other))[0]), unusual);
    };
    await runPool(world, tasks, main, { trimViews });
  }
});
