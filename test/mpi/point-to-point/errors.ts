import assert from 'node:assert/strict';
import {
  ANY_SOURCE,
  ANY_TAG,
  commSelf,
  GROUP_EMPTY,
  INT32,
  library,
  MpiError,
  Op,
  PROC_NULL,
  REPLACE,
  ROOT,
  SUM,
  waitall,
} from 'node-mpi';
import type { Comm } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { blank, ints, LARGE, ring, sum } from '../../support/patterns.js';
import { skip, test } from '../../support/ranks.js';

/** A case whose bad calls must leave `data` as it was and the job able to go on. */
function testRefusal(name: string, body: (world: Comm, data: Int32Array) => void): void {
  test(name, (world) => {
    const data = ints(1, 2, 3);
    body(world, data);
    assertHolds(data, [1, 2, 3]);
    const { next, previous } = ring(world);
    assertHas(world.sendrecvReplace(data, next, previous), { source: previous, count: 3 });
    assert.equal(world.allreduce(1, SUM), world.size);
  });
}

const SENDS = ['send', 'bsend', 'ssend', 'rsend', 'isend', 'issend', 'sendInit'] as const;
const RECEIVES = ['recv', 'irecv', 'recvInit'] as const;
const TRANSFERS = [...SENDS, ...RECEIVES];
const NOT_WHOLE = [1.5, NaN, Infinity];

testRefusal('a bad rank is refused, naming the call and the value', (world, data) => {
  for (const rank of [-1, -2, world.size, 2 ** 32, ROOT, ...NOT_WHOLE]) {
    for (const call of TRANSFERS) {
      const message = new RegExp(`^${call} on rank ${world.rank}: (dest|source) .*${rank}`);
      const error = assertFails(
        'MPI_ERR_RANK',
        () => world[call](data, rank),
        rank === ROOT ? undefined : message,
      );
      assert.equal(error.rank, world.rank);
    }
    assertFails('MPI_ERR_RANK', () => world.probe(rank));
    assertFails('MPI_ERR_RANK', () => world.sendrecv(ints(1), 0, data, rank));
    assertFails('MPI_ERR_RANK', () => world.sendrecvReplace(data, rank, 0));
  }
});

testRefusal('a bad root is refused', (world, data) => {
  for (const root of [-1, world.size, ANY_SOURCE, PROC_NULL, ROOT, ...NOT_WHOLE]) {
    assertFails('MPI_ERR_ROOT', () => world.bcast(data, root));
    assertFails('MPI_ERR_ROOT', () => world.gather(data, root));
    assertFails('MPI_ERR_ROOT', () => world.reduce(data, SUM, root));
  }
});

testRefusal('a bad tag is refused', (world, data) => {
  for (const tag of [-1, 2 ** 32, ANY_SOURCE, ...NOT_WHOLE]) {
    for (const call of TRANSFERS)
      assertFails('MPI_ERR_TAG', () => world[call](data, 0, tag), /tag/);
    assertFails('MPI_ERR_TAG', () => world.sendrecv(ints(1), 0, data, 0, { recvTag: tag }));
    assertFails('MPI_ERR_TAG', () => world.iprobe(0, tag));
  }
});

testRefusal('a bad count is refused', (world, data) => {
  for (const call of TRANSFERS) {
    for (const count of [-1, ...NOT_WHOLE]) {
      assertFails('MPI_ERR_COUNT', () => world[call]({ data, count }, 0), /count/);
    }
  }
});

testRefusal('items that reach outside the array are refused', (world, data) => {
  using backwards = INT32.vector(2, 1, -1);
  const outside = [
    { count: 4 },
    { count: 2 ** 32 + 1 },
    { offset: 1, count: 3 },
    { offset: 4 },
    { offset: -1 },
    { type: backwards, count: 1 },
  ];
  for (const call of TRANSFERS) {
    for (const part of outside) {
      assert.throws(() => world[call]({ data, ...part }, 0), { code: /^MPI_ERR_(BUFFER|COUNT)$/ });
    }
  }
});

testRefusal('nothing is coerced: a wrong JavaScript type is a TypeError', (world, data) => {
  for (const call of TRANSFERS) {
    for (const buffer of [
      [1, 2],
      'text',
      3,
      undefined,
      {},
      { data: [1] },
      { data, count: '1' },
      { data, type: 'int' },
    ]) {
      assert.throws(() => world[call](buffer, 0), TypeError);
    }
    for (const value of ['0', 0n, null, true, [0]]) {
      assert.throws(() => world[call](data, value), TypeError);
      assert.throws(() => world[call](data, 0, value), TypeError);
    }
  }
  assert.throws(() => world.allreduce(data, 'sum'), TypeError);
  assert.throws(() => world.compare(GROUP_EMPTY), TypeError);
  assert.throws(() => waitall([Promise.resolve()]), TypeError);
});

testRefusal('a freed handle is refused, also once its place has been reused', (world, data) => {
  const make = () => ({
    comm: world.dup(),
    type: INT32.contiguous(3),
    group: world.group(),
    op: Op.elementwise(Math.max),
    request: world.recvInit(data),
  });
  const freeAll = (handles) => Object.values(handles).forEach((handle) => handle.free());
  const stale = make();
  freeAll(stale);
  const fresh = make();
  freeAll(stale);
  const { comm, type, group, op, request } = stale;
  assertFails('MPI_ERR_COMM', () => comm.recv(data), /freed/);
  assertFails('MPI_ERR_COMM', () => comm.barrier(), /freed/);
  assertFails('MPI_ERR_COMM', () => world.compare(comm), /freed/);
  assertFails('MPI_ERR_TYPE', () => world.recv({ data, type }), /freed/);
  assertFails('MPI_ERR_TYPE', () => type.contiguous(2), /freed/);
  assertFails('MPI_ERR_GROUP', () => world.create(group), /freed/);
  assertFails('MPI_ERR_OP', () => world.allreduce(data, op), /freed/);
  assertFails('MPI_ERR_REQUEST', () => request.start(), /freed/);
  assertHolds(fresh.comm.bcast({ data, type: fresh.type }, 0).data, [1, 2, 3]);
  freeAll(fresh);
});

testRefusal('predefined objects cannot be freed', (world) => {
  assertFails('MPI_ERR_COMM', () => world.free());
  assertFails('MPI_ERR_COMM', () => commSelf().free());
  assertFails('MPI_ERR_TYPE', () => INT32.free());
  assertFails('MPI_ERR_OP', () => SUM.free());
});

testRefusal("a window's op is refused in a reduction", (world, data) => {
  assertFails('MPI_ERR_OP', () => world.allreduce(data, REPLACE));
});

test('the special constants are distinct and far from any computed rank', () => {
  const constants = [ANY_SOURCE, ANY_TAG, PROC_NULL, ROOT];
  assert.equal(new Set(constants).size, 4);
  assert.ok(constants.every((constant) => constant < -(2 ** 24)));
});

test('a pending operation outlives its communicator, datatype and op', (world) => {
  const { next, previous } = ring(world);
  const comm = world.dup();
  const type = INT32.vector(LARGE / 8, 1, 2);
  const op = Op.elementwise((a: number, b: number) => a + b);
  const [received, total] = [blank(LARGE / 4), blank(1)];
  const requests = [
    comm.irecv({ data: received, type, count: 1 }, previous),
    comm.isend(new Int32Array(LARGE / 8).fill(4), next),
    comm.iallreduce(ints(world.rank), total, op),
  ];
  for (const handle of [type, op, comm]) handle.free();
  waitall(requests);
  assert.ok(received.every((value, i) => value === (i % 2 === 0 ? 4 : -1)));
  assertHolds(total, [sum(range(world.size))]);
});

test('a persistent request outlives its communicator and datatype', (world) => {
  const { next, previous } = ring(world);
  const comm = world.dup();
  const type = INT32.vector(2, 1, 2);
  const received = blank(3);
  using recv = comm.recvInit({ data: received, type }, previous);
  using send = comm.sendInit(ints(1, 2), next);
  type.free();
  comm.free();
  waitall([recv.start(), send.start()]);
  assertHolds(received, [1, -1, 2]);
});

test(
  "an asynchronous operation's error comes out of its completion",
  { erroneous: true, minRanks: 2 },
  (world) => {
    const request = world.irecv(blank(1));
    world.send(ints(1, 2), ring(world).next);
    assertFails('MPI_ERR_TRUNCATE', () => request.wait(), /longer than the receive buffer/);
  },
);

test('an error handler sees the errors of its communicator and of its children', (world) => {
  const seen = [];
  using comm = world.dup();
  assert.equal(comm.getErrhandler(), 'throw');
  comm.setErrhandler((error, where) => seen.push([error instanceof MpiError && error.code, where]));
  using child = comm.split(0);
  assertFails('MPI_ERR_RANK', () => comm.send(ints(), -1));
  assertFails('MPI_ERR_TAG', () => child.send(ints(), 0, -1));
  assertFails('MPI_ERR_RANK', () => world.send(ints(), -1));
  assert.deepEqual(
    seen.map(([code]) => code),
    ['MPI_ERR_RANK', 'MPI_ERR_TAG'],
  );
  assert.ok(seen[0][1] === comm && seen[1][1] === child);
});

test('running out of communicators hints at free()', { ranks: 1 }, (world) => {
  if (library().vendor !== 'mpich') skip('only MPICH has so few communicators');
  const comms = [];
  assert.throws(() => {
    while (comms.length < 100_000) comms.push(world.dup());
  }, /free\(\)/);
  for (const comm of comms) comm.free();
  world.dup().free();
});

test("an error's stack reaches the caller, however deep the check", (world) => {
  function theCaller(buffer) {
    world.gather(buffer, blank(world.size), 0);
  }
  for (const buffer of [{ data: 'text' }, { data: ints(1), offset: 2 }]) {
    assert.throws(
      () => theCaller(buffer),
      (error) => error.stack.includes('theCaller'),
    );
  }
  assert.equal(Error.stackTraceLimit, 10);
});
