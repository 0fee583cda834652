import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { hostname } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import * as mpi from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { scratchPath, test } from '../../support/ranks.js';

const HELPER = new URL('helper.program.js', import.meta.url);

function block(milliseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

test('init gives the same world again, also through require', (world) => {
  assert.equal(mpi.init(), world);
  assert.equal(mpi.init({ threadLevel: 'multiple' }), world);
  assert.equal(createRequire(import.meta.url)('node-mpi').init(), world);
  assert.deepEqual([mpi.initialized(), mpi.finalized()], [true, false]);
});

test('init refuses options that it does not know', () => {
  assertFails('MPI_ERR_ARG', () => mpi.init({ threadLevel: 'many' }), /many.*'multiple'/);
  assertFails('MPI_ERR_ARG', () => mpi.init({ threads: 'single' }), /'threads'/);
  assert.throws(() => mpi.init({ threadLevel: 1 }), TypeError);
  assert.throws(() => mpi.init('funneled'), TypeError);
});

test('abort refuses a code that the system would change', () => {
  for (const code of [256, -1, 1.5, NaN]) assertFails('MPI_ERR_ARG', () => mpi.abort(code));
  assert.throws(() => mpi.abort('1'), TypeError);
});

test('ranks are distinct and run from 0 to size - 1', (world) => {
  assert.equal(world.size, 3);
  assertHolds(world.allgather(Int32Array.of(world.rank)), range(3));
});

test('the self communicator holds only the caller', (world) => {
  const self = mpi.commSelf();
  assert.deepEqual([self.rank, self.size], [0, 1]);
  assert.equal(self.allreduce(world.rank, mpi.SUM), world.rank);
});

test('wtime counts seconds', () => {
  const outerStart = performance.now();
  const start = mpi.wtime();
  block(50);
  const elapsed = mpi.wtime() - start;
  assert.ok(elapsed > 0.04 && elapsed < (performance.now() - outerStart) / 1000 + 0.01);
  assert.ok(mpi.wtick() > 0 && mpi.wtick() < 0.001);
});

test('the processor name is that of the machine', () => {
  assert.equal(mpi.processorName().split('.')[0], hostname().split('.')[0]);
});

test('hwResourceInfo tells for each kind of hardware whether the rank is confined to one', () => {
  if (!mpi.supports('MPI_Get_hw_resource_info')) {
    assertFails('MPI_ERR_UNSUPPORTED_OPERATION', () => mpi.hwResourceInfo());
    return;
  }
  // A library may know of none.
  const kinds = Object.entries(mpi.hwResourceInfo()).map((entry) => entry.join(' '));
  assert.deepEqual(
    kinds.filter((kind) => !/:\/\/\S+ (true|false)$/.test(kind)),
    [],
  );
});

test('the default thread level is funneled', () => {
  assert.equal(mpi.queryThread(), 'funneled');
  assert.equal(mpi.isThreadMain(), true);
});

test('supports is true only for what the library has and the binding calls', () => {
  for (const name of ['MPI_Init', 'MPI_Send', 'MPI_Isendrecv', 'MPI_Waitany', 'MPI_Issend_c']) {
    assert.equal(mpi.supports(name), true, name);
  }
  for (const name of ['MPI_Sen', 'MPI_No_such_function', 'MPI_T_pvar_start', 'MPI_Wait_c']) {
    assert.equal(mpi.supports(name), false, name);
  }
  assertFails('MPI_ERR_ARG', () => mpi.supports('isend'), /MPI_Isend/);
  assert.throws(() => mpi.supports(), TypeError);
});

test('supports tells whether persistent collectives work', (world) => {
  const create = () => world.barrierInit().free();
  if (mpi.supports('MPI_Barrier_init')) create();
  else assertFails('MPI_ERR_UNSUPPORTED_OPERATION', create, /MPI_Barrier_init/);
});

test("init leaves none of its settings in the program's environment", () => {
  assert.equal(process.env.UCX_ERROR_SIGNALS, undefined);
  assert.equal(process.env.UCX_DEBUG_SIGNO, undefined);
});

test('a blocking call that signals interrupt goes on, and their listener runs later', async (world) => {
  const pids = world.allgather(Int32Array.of(process.pid));
  const heard = world.rank === 0 && once(process, 'SIGALRM');
  world.barrier();
  if (world.rank === 1) {
    for (let signals = 0; signals < 20; signals++) {
      block(2);
      process.kill(pids[0], 'SIGALRM');
    }
    world.send(Int32Array.of(42), 0);
  } else if (world.rank === 0) {
    const received = new Int32Array(1);
    world.recv(received, 1);
    assertHolds(received, [42]);
    // A signal listener alone does not keep the event loop alive.
    const alive = setInterval(() => {}, 1000);
    await heard;
    clearInterval(alive);
  }
});

test('a blocking call blocks no other thread, and fills memory shared with it', async (world) => {
  const signal = scratchPath('worker-ran');
  const shared = new Int32Array(new SharedArrayBuffer(8));
  if (world.rank === 0) {
    const worker = new Worker(HELPER, { argv: ['share'], workerData: { shared, signal } });
    await once(worker, 'online');
    Atomics.store(shared, 0, 1);
    Atomics.notify(shared, 0);
    world.recv(shared.subarray(1), 1);
    worker.postMessage('received');
    assert.deepEqual(await once(worker, 'message'), [42]);
  } else if (world.rank === 1) {
    while (!existsSync(signal)) block(5);
    world.send(Int32Array.of(42), 0);
  }
});

test('a second thread is refused MPI, and leaves it working for its owner', async (world) => {
  if (world.rank === 0) {
    const worker = new Worker(HELPER, { argv: ['intrude'] });
    const [[answer]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
    assert.match(answer.refusal, /another thread.*SharedArrayBuffer/);
    assert.equal(answer.isMain, false);
    assert.deepEqual(answer.library, mpi.library());
  }
  assert.equal(world.allreduce(1, mpi.SUM), world.size);
});

function runChild(env) {
  const options = { env, encoding: 'utf8', timeout: 60_000 } as const;
  return spawnSync(process.execPath, [fileURLToPath(HELPER), 'size'], options);
}

test('a subprocess that inherits the place of a rank is told of childEnv', (world) => {
  if (world.rank !== 0) return;
  const child = runChild(process.env);
  assert.match(child.stderr, /started by a rank.*childEnv\(\)/);
  assert.equal(child.status, 1);
});

test('childEnv leaves out the marks of other launchers, and keeps their settings', () => {
  const marks = ['PALS_RANKID', 'PALS_APID', 'ALPS_APP_PE', 'FLUX_TASK_RANK', 'JSM_NAMESPACE_RANK'];
  const settings = ['FLUX_URI', 'SLURM_CONF', 'MV2_USE_CUDA'];
  const added = [...marks, ...settings].filter((name) => !(name in process.env));
  for (const name of added) process.env[name] = '0';
  const env = mpi.childEnv();
  for (const name of added) Reflect.deleteProperty(process.env, name);
  assert.deepEqual(
    [...marks, ...settings].filter((name) => name in env),
    settings,
  );
});

test("childEnv lets a subprocess be a job of its own, and keeps the user's variables", (world) => {
  if (world.rank !== 0) return;
  const env = mpi.childEnv();
  assert.equal(env.PATH, process.env.PATH);
  assert.equal(env.OMPI_MCA_btl, process.env.OMPI_MCA_btl);
  const child = runChild({ ...env, NODE_MPI_LIBRARY: mpi.library().path });
  assert.deepEqual([child.status, child.stdout], [0, 'size 1\n'], child.stderr);
});
