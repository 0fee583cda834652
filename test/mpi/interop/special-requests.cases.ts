import assert from 'node:assert/strict';
import {
  bsendOverhead,
  bufferAttach,
  bufferDetach,
  bufferFlush,
  getStatusAll,
  getStatusAny,
  getStatusSome,
  grequestStart,
  MpiError,
  supports,
  waitall,
  waitany,
} from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { skip, test } from '../../support/ranks.js';

test('a generalized request completes when told, with the status that it is given', () => {
  const request = grequestStart();
  assert.equal(request.test(), null);
  assertFails('MPI_ERR_REQUEST', () => request.wait(), /for ever/);
  request.complete({ source: 3, tag: 4, bytes: 16 });
  assertFails('MPI_ERR_REQUEST', () => request.complete());
  assertHas(request.wait(), { source: 3, tag: 4, bytes: 16, cancelled: false });
});

test('a generalized request is waited for beside messages, cancelled, and may fail', (world) => {
  const work = grequestStart({ cancel: () => work.complete({ cancelled: true }) });
  const requests = [work, world.irecv(new Int32Array(1), world.rank)];
  world.send(Int32Array.of(1), world.rank);
  assert.equal(waitany(requests).index, 1);
  work.cancel();
  assert.equal(waitall(requests)[0].cancelled, true);

  const failing = grequestStart();
  failing.complete({ error: new MpiError('MPI_ERR_IO', 'the disk is gone') });
  assertFails('MPI_ERR_IO', () => failing.wait(), /disk/);
});

test('the getStatus calls report completion and leave the requests active', () => {
  const requests = [grequestStart(), null, grequestStart()];
  assert.equal(getStatusAny(requests), null);
  assert.deepEqual(getStatusSome(requests), []);
  requests[2].complete({ tag: 2 });
  assert.equal(getStatusAll(requests), null);
  assert.equal(getStatusAny(requests).index, 2);
  requests[0].complete({ tag: 7 });
  assert.deepEqual(
    getStatusSome(requests).map(({ index }) => index),
    [0, 2],
  );
  assert.equal(getStatusAll(requests)[0].tag, 7);
  assert.equal(waitall(requests)[2].tag, 2);
  assert.equal(getStatusSome(requests), null);
});

test('a flush empties the attached buffer and leaves it attached', (world) => {
  const [sent, got] = [new Float64Array(20_000), new Float64Array(20_000)];
  const room = new Uint8Array(sent.byteLength + bsendOverhead());
  bufferAttach(room);
  for (const round of [1, 2]) {
    const arriving = world.irecv(got, (world.rank + world.size - 1) % world.size);
    world.bsend(sent.fill(round), (world.rank + 1) % world.size);
    bufferFlush();
    arriving.wait();
    assert.equal(got.at(-1), round);
  }
  assert.equal(bufferDetach(), room);
});

test(
  'a partitioned message arrives whole in each round, in whatever order it is marked',
  { minRanks: 2 },
  (world) => {
    if (!supports('MPI_Psend_init')) skip('the library has no partitioned messages');
    if (world.rank > 1) return;
    const data = new Int32Array(12);
    using request =
      world.rank === 0 ? world.psendInit(data, 6, 1, 5) : world.precvInit(data, 3, 0, 5);
    for (const round of [0, 100]) {
      request.start();
      if (world.rank === 0) {
        data.set(range(12, (i) => round + i));
        request.pready(5);
        assertFails('MPI_ERR_ARG', () => request.pready(5), /already/);
        assertFails('MPI_ERR_ARG', () => request.pready(6));
        assertFails('MPI_ERR_REQUEST', () => request.wait(), /for ever/);
        request.preadyRange(2, 4);
        request.preadyList([1, 0]);
      } else {
        while (!request.parrived(2));
        assertHolds(
          data.subarray(8),
          range(4, (i) => round + 8 + i),
        );
      }
      request.wait();
      assertHolds(
        data,
        range(12, (i) => round + i),
      );
    }
  },
);

test('a library without partitioned messages names the function and itself', (world) => {
  assertFails('MPI_ERR_COUNT', () => world.psendInit(new Int32Array(5), 2, 0));
  if (supports('MPI_Psend_init')) skip('the library has them');
  assertFails(
    'MPI_ERR_UNSUPPORTED_OPERATION',
    () => world.psendInit(new Int32Array(4), 2, 0),
    /Open MPI.*MPI_Psend_init/,
  );
});
