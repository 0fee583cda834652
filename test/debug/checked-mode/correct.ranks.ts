/** Correct programs that look like mistakes. The job runs in checked mode, which must let them be. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { pbkdf2 } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import {
  ANY_SOURCE,
  ANY_TAG,
  Datatype,
  DOUBLE,
  INT,
  INT32,
  PACKED,
  PROC_NULL,
  startall,
  SUM,
  waitall,
  waitany,
} from 'node-mpi';
import { assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import './datatypes.cases.js';
import './results.cases.js';
import { compute, doubles } from './mistakes.js';

/** Several times what the checker needs to report a deadlock. */
const LONG = 900;

test('a rank that computes is no deadlock, however the others wait for it', async (world) => {
  const data = Float64Array.of(world.rank);
  if (world.rank === 0) {
    compute(LONG);
    world.send(data, 1);
  }
  if (world.rank === 1) await world.irecv(data, ANY_SOURCE);
  assert.equal(world.allreduce(data[0], SUM), 2);
});

const delays = {
  'a timer': () => sleep(LONG),
  'a timer that is not referenced': () => sleep(LONG, null, { ref: false }),
  'a subprocess': () => promisify(execFile)('sleep', [String(LONG / 1000)]),
  "work on Node's thread pool": async () => {
    const start = performance.now();
    await promisify(pbkdf2)('', '', 100_000, 32, 'sha256');
    const rounds = Math.ceil((100_000 * LONG) / (performance.now() - start));
    await promisify(pbkdf2)('', '', rounds, 32, 'sha256');
  },
};

for (const [name, delay] of Object.entries(delays)) {
  test(`a rank that awaits a message and ${name} is no deadlock`, async (world) => {
    const [next, previous] = [(world.rank + 1) % 3, (world.rank + 2) % 3];
    const token = Float64Array.of(0);
    const arrived = world.irecv(token, previous).done();
    await (world.rank === 0 ? delay() : arrived);
    await world.isend(Float64Array.of(token[0] + 1), next);
    await arrived;
    assert.equal(token[0], world.rank || 3);
  });
}

test('a receive that will time out is no deadlock', async (world) => {
  const signal = AbortSignal.timeout(LONG);
  await assert.rejects(world.irecv(doubles(), ANY_SOURCE, 5).done({ signal }), {
    name: 'TimeoutError',
  });
});

test('a wait for any request is no deadlock while one of them can complete', (world) => {
  if (world.rank === 0) {
    const requests = [1, 2].map((source) => world.irecv(doubles(), source));
    assert.equal(waitany(requests)?.index, 1);
    world.send(doubles(), 1);
    waitall(requests);
    return;
  }
  if (world.rank === 1) world.recv(doubles(), 0);
  else compute(LONG);
  world.send(doubles(), 0);
});

test('receives are compared with the messages they got, in whatever order they are waited for', (world) => {
  const arrays = () => [
    new Int32Array(2),
    doubles(),
    new Float32Array(1),
    new Uint8Array(3),
    doubles(1),
  ];
  if (world.rank > 0) {
    waitall(arrays().map((data) => world.isend(data, 0, world.rank)));
    return;
  }
  for (const source of [1, 2]) {
    const patterns = [
      [source, source],
      [ANY_SOURCE, source],
      [source, ANY_TAG],
      [source, source],
      [ANY_SOURCE, source],
    ];
    const requests = arrays().map((data, i) => world.irecv(data, ...patterns[i]));
    assert.deepEqual(
      requests.reverse().map((request) => request.wait().count),
      [1, 3, 1, 4, 2],
    );
  }
});

test('types match by their basic elements, and packed data matches any', (world) => {
  using pairs = Datatype.struct([1, 1, 1, 1], [0, 8, 16, 24], [DOUBLE, INT, DOUBLE, INT]);
  using record = Datatype.record({ x: DOUBLE, id: INT32 });
  using column = DOUBLE.vector(2, 1, 3);
  const exchange = (from, into) => world.sendrecv(from, world.rank, into, world.rank).bytes;
  assert.equal(exchange({ data: new ArrayBuffer(32), type: pairs }, record.array(2)), 24);
  assert.equal(exchange({ data: doubles(), type: column }, doubles(2)), 16);
  assert.equal(exchange(doubles(1), record.array(1)), 8);
  assert.equal(exchange(new ArrayBuffer(4), Buffer.alloc(4)), 4);
  assert.equal(exchange(doubles(1), { data: new Uint8Array(8), type: PACKED }), 8);
  assert.equal(exchange(new Int32Array(0), doubles()), 0);
});

test('the holes of a pending buffer may be written to, and received into', (world) => {
  const data = Float64Array.from(range(4));
  const type = DOUBLE.vector(2, 1, 2);
  const requests = [
    world.sendInit({ data, type, count: 1 }, world.rank),
    world.recvInit({ data, type, count: 1, offset: 1 }, world.rank),
  ];
  type.free();
  waitall(startall(requests));
  for (const request of requests) request.free();
  assertHolds(data, [0, 0, 2, 2]);
});

test('a short message leaves the rest of its buffer alone', (world) => {
  const data = Float64Array.of(1, 2, 3, 4);
  const request = world.irecv({ data, offset: 1 }, world.rank);
  world.send(Float64Array.of(9), world.rank);
  assert.equal(request.wait().count, 1);
  assertHolds(data, [1, 9, 3, 4]);
});

test('the buffers of freed requests can be used once a reply shows that they are done', (world) => {
  const data = Float64Array.of(world.rank + 1);
  if (world.rank === 0) world.isend(data, 1).free();
  if (world.rank === 1) world.irecv(data, 0).free();
  const partner = [1, 0, PROC_NULL][world.rank];
  for (let i = 0; i < 2; i++)
    world.sendrecv(doubles(), partner, doubles(), partner, { sendTag: 1, recvTag: 1 });
  assert.equal(data[0], world.rank === 2 ? 3 : 1);
  data[0] = 0;
});

test('a ready send may follow the news that its receive is posted', (world) => {
  const data = doubles(1);
  const request = world.irecv(data, (world.rank + 2) % 3);
  world.barrier();
  world.rsend(Float64Array.of(7), (world.rank + 1) % 3);
  request.wait();
  assertHolds(data, [7]);
});

test('a sender may starve under a wildcard: fairness is not promised', (world) => {
  if (world.rank > 0) for (let i = 0; i < 50; i++) world.send(doubles(), 0);
  else
    assert.equal(
      range(100, () => world.recv(doubles()).source).filter((rank) => rank === 2).length,
      50,
    );
});

test("the checker's own messages are never seen", (world) => {
  using copy = world.dup();
  copy.sendrecv(doubles(), (world.rank + 1) % 3, doubles(), ANY_SOURCE);
  copy.barrier();
  assert.deepEqual([world.iprobe(), copy.iprobe()], [null, null]);
});
