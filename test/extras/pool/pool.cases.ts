import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { init } from 'node-mpi';
import { runPool, TaskError } from 'node-mpi/pool';
import { assertHas, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';

const scratch = new Int32Array(1);
class DiskError extends Error {
  name = 'DiskError';
  code = 'ENOSPC';
  retry = () => {};
}

const tasks = {
  square: (x: number) => x * x,
  echo: (value: unknown) => value,
  rank: () => init().rank,
  napIfAsked: (ms: number | null) => (ms ? sleep(ms, init().rank) : null),
  reuse: (x: number) => scratch.fill(x),
  bump: (counter: { n: number }) => ++counter.n,
  fussy(x: number) {
    if (x === 13) throw new DiskError('thirteen');
    return x;
  },
  raise: (value: unknown) => Promise.reject(value),
  closure: () => ({ f: () => 1 }),
};

const poolTest = (name: string, main, options = {}) =>
  test(name, options, (world) => runPool(world, tasks, (pool) => main(pool, world)));

/** An endless source that records how far it has been read, and whether it was closed. */
function counting(kind: 'sync' | 'async') {
  const state = { read: 0, closed: false, inputs: null };
  function* numbers() {
    try {
      for (;;) yield state.read++;
    } finally {
      state.closed = true;
    }
  }
  state.inputs =
    kind === 'sync'
      ? numbers()
      : (async function* () {
          yield* numbers();
        })();
  return state;
}

test("runPool gives the function's result on rank 0 and null elsewhere", async (world) => {
  const result = await runPool(world, tasks, async (pool) => [
    pool.workers,
    await pool.run('square', 3),
  ]);
  assert.deepEqual(result, world.rank === 0 ? [Math.max(1, world.size - 1), 9] : null);
});

poolTest('map keeps the order of any iterable, at any chunk size', async (pool) => {
  const squares = range(500, (i) => i * i);
  async function* later() {
    for (let i = 0; i < 500; i++) yield i % 100 ? i : await sleep(2, i);
  }
  for (const chunkSize of [undefined, 7, 10_000]) {
    for (const inputs of [
      range(500),
      new Set(range(500)),
      Int32Array.from(range(500)),
      range(500).values(),
      later(),
    ]) {
      assert.deepEqual(await pool.map('square', inputs, { chunkSize }), squares);
    }
  }
  assert.deepEqual(await pool.map('square', []), []);
  assert.deepEqual(await pool.map('square', (async function* () {})()), []);
});

poolTest('calls run side by side, and each gets its own results', async (pool) => {
  const values = [undefined, -0, 'text', new ArrayBuffer(3), new Map([[1n, new Date(5)]])];
  const results = await Promise.all([
    pool.map('echo', values),
    Promise.all(range(200, (i) => pool.run('square', i))),
    pool.map(
      'echo',
      range(5, (i) => new Float64Array(100_000).fill(i)),
    ),
  ]);
  assert.deepEqual(results, [
    values,
    range(200, (i) => i * i),
    range(5, (i) => new Float64Array(100_000).fill(i)),
  ]);
});

poolTest('every worker gets tasks, and rank 0 only when alone', async (pool, { size }) => {
  const ranks = await Promise.all(range(pool.workers, () => pool.run('rank')));
  assert.deepEqual(ranks, size > 1 ? range(size - 1, (i) => i + 1) : [0]);
});

test('a worker that is held up gets no further task', { minRanks: 3 }, async (world) => {
  const flag = new Int8Array(1);
  const held = { hold: () => void world.recv(flag, 0), rank: tasks.rank };
  await runPool(world, held, async (pool) => {
    const holding = pool.run('hold');
    assert.ok(!(await pool.map('rank', range(300))).includes(1));
    world.send(flag, 1);
    await holding;
  });
});

poolTest(
  'slow tasks that follow quick ones are shared out again',
  async (pool) => {
    function* naps() {
      for (let i = 0; i < 3000; i++) yield null;
      for (let i = 0; i < 6; i++) yield 60;
    }
    const ranks = await pool.map('napIfAsked', naps());
    assert.ok(new Set(ranks.slice(3000)).size > 1);
  },
  { minRanks: 3 },
);

poolTest('batching does not show to tasks that reuse or change objects', async (pool) => {
  assertHolds(
    (await pool.map('reuse', range(300))).map(([x]) => x),
    range(300),
  );
  assertHolds(
    await pool.map('bump', new Array(300).fill({ n: 0 })),
    range(300, () => 1),
  );
  const input = { n: 1 };
  const runs = range(10, () => pool.run('bump', input));
  input.n = 100;
  assertHolds(
    await Promise.all(runs),
    range(10, () => 2),
  );
});

poolTest('onProgress counts up to the total', async (pool) => {
  for (const [inputs, firstTotal] of [
    [range(50), 50],
    [range(50).values(), null],
  ]) {
    const calls = [];
    await pool.map('square', inputs, { chunkSize: 4, onProgress: (...call) => calls.push(call) });
    assert.equal(calls.length, 13);
    assert.deepEqual(
      [calls[0], calls.at(-1)],
      [
        [4, firstTotal],
        [50, 50],
      ],
    );
  }
});

test('stream yields results as they finish', { minRanks: 3 }, async (world) => {
  const flag = new Int8Array(1);
  const step = (x: number) => (x === 0 && world.recv(flag, 0), -x);
  await runPool(world, { step }, async (pool) => {
    const order = [];
    for await (const { value, index, rank } of pool.stream('step', range(5))) {
      assert.equal(value, -index);
      assert.equal(rank === 1, index === 0);
      if (order.push(index) === 4) world.send(flag, 1);
    }
    assert.equal(order.at(-1), 0);
  });
});

for (const kind of ['sync', 'async'] as const) {
  poolTest(`stream reads an endless ${kind} source only as results are taken`, async (pool) => {
    const source = counting(kind);
    let taken = 0;
    for await (const { value, index } of pool.stream('square', source.inputs, { chunkSize: 2 })) {
      assert.equal(value, index * index);
      if (++taken % 10 === 0) await sleep(15);
      assert.ok(
        source.read - taken <= 2 * (4 * pool.workers + 2),
        `${source.read} read for ${taken}`,
      );
      if (taken === 50) break;
    }
    await sleep(0);
    assert.ok(source.closed);
  });

  poolTest(`an abort ends a map of an endless ${kind} source, and closes it`, async (pool) => {
    const [source, controller] = [counting(kind), new AbortController()];
    const options = {
      signal: controller.signal,
      onProgress: (done) => done > 100 && controller.abort(),
    };
    await assert.rejects(pool.map('square', source.inputs, options), { name: 'AbortError' });
    await assert.rejects(pool.map('square', [1], options), { name: 'AbortError' });
    await sleep(0);
    assert.ok(source.closed);
    assert.equal(await pool.run('square', 4), 16);
  });
}

poolTest('a source may wait for results, or call the pool', async (pool) => {
  async function* chain() {
    for (let x = 2; x < 1000; x = await pool.run('square', x)) yield x;
  }
  assert.deepEqual(await pool.map('echo', chain(), { chunkSize: 10 }), [2, 4, 16, 256]);
  const extra = [];
  function* eager() {
    for (let i = 0; i < 20; i++) yield extra.push(pool.run('square', i));
  }
  assert.deepEqual(
    await pool.map('echo', eager()),
    range(20, (i) => i + 1),
  );
  assert.deepEqual(
    await Promise.all(extra),
    range(20, (i) => i * i),
  );
});

poolTest(
  "a task's error has its rank, input and remote stack, and the pool goes on",
  async (pool, { size }) => {
    const error = await pool.map('fussy', range(100), { chunkSize: 5 }).catch((thrown) => thrown);
    assert.ok(error instanceof TaskError);
    assert.ok(size === 1 ? error.rank === 0 : error.rank > 0 && error.rank < size);
    const message = `Task 'fussy' failed on rank ${error.rank}: DiskError: thirteen`;
    assertHas(error, { name: 'TaskError', task: 'fussy', index: 13, message });
    assert.match(error.stack, /^TaskError: .*\n +at (Object\.)?fussy /);
    assertHas(error.cause, { name: 'DiskError', code: 'ENOSPC', message: 'thirteen' });
    assert.deepEqual(await pool.map('fussy', range(13)), range(13));
  },
);

poolTest('whatever goes wrong in one call rejects that call alone', async (pool) => {
  const healthy = pool.map('square', range(1000));
  const boom = () => assert.fail('boom');
  await assert.rejects(pool.run('raise', { why: 1 }), { name: 'TaskError', cause: { why: 1 } });
  await assert.rejects(pool.run('raise', undefined), /failed on rank \d+: undefined/);
  await assert.rejects(pool.run('closure'), /its result\.f is a function/);
  await assert.rejects(pool.run('echo', boom), /input is a function/);
  await assert.rejects(pool.map('echo', [1, 2, { boom }]), /inputs\[2\]\.boom is a function/);
  await assert.rejects(pool.map('echo', [1], { onProgress: boom }), /boom/);
  await assert.rejects(
    pool.map(
      'echo',
      (function* () {
        yield 1;
        boom();
      })(),
    ),
    /boom/,
  );
  await assert.rejects(
    pool.map(
      'echo',
      (async function* () {
        yield 1;
        boom();
      })(),
    ),
    /boom/,
  );
  await assert.rejects(async () => {
    for await (const { value } of pool.stream('fussy', range(20))) assert.notEqual(value, 13);
  }, TaskError);
  assert.equal((await healthy).length, 1000);
});

poolTest('a wrong argument is named', async (pool, world) => {
  await assert.rejects(pool.run('toString'), /task must be one of square, echo, .*'toString'/);
  await assert.rejects(pool.map('echo', 5), /inputs must be an iterable/);
  await assert.rejects(pool.map('echo', [], { chunkSize: 0 }), /chunkSize must be a positive/);
  await assert.rejects(pool.map('echo', [], { chunksize: 2 }), /an option must be .*'chunksize'/);
  await assert.rejects(pool.stream('echo', [], { signal: 1 }).next(), /must be an AbortSignal/);
  await assert.rejects(
    runPool(world, { a: 1 }, () => {}),
    /tasks\.a must be a function/,
  );
  await assert.rejects(
    runPool(null, {}, () => {}),
    /comm must be an Intracomm/,
  );
});

test('calls that were not awaited finish before the pool closes, and later ones are refused', async (world) => {
  const finished = [];
  const pool = await runPool(world, tasks, async (open) => {
    for (let i = 0; i < 10; i++) void open.run('square', i).then((x) => finished.push(x));
    await open.stream('square', counting('sync').inputs).next();
    return open;
  });
  if (!pool) return;
  assert.equal(finished.length, 10);
  await assert.rejects(pool.run('square', 1), /The pool has closed/);
});

test('when the function throws, the workers are dismissed and rank 0 gets the error', async (world) => {
  const outcome = runPool(world, tasks, (pool) => {
    for (let i = 0; i < 10; i++) pool.run('echo', new Float64Array(100_000)).catch(() => {});
    throw new RangeError('early');
  });
  if (world.rank === 0) await assert.rejects(outcome, RangeError);
  else assert.equal(await outcome, null);
  world.barrier();
  assert.equal(await runPool(world, tasks, (pool) => pool.run('square', 2)), world.rank ? null : 4);
});

test("a pool's messages stay apart from the program's, on any communicator", async (world) => {
  const half = world.split(world.rank % 2);
  const pending = half.objects.irecv();
  const sum = await runPool(half, tasks, (pool) => pool.map('square', [1, 2]));
  assert.deepEqual(sum, half.rank === 0 ? [1, 4] : null);
  await half.objects.isend('mine', half.rank);
  assert.equal((await pending).value, 'mine');
  half.free();
});
