/** What an error says of the call that failed. The calls are wrong on purpose, and so untyped. */
/* eslint-disable @typescript-eslint/no-explicit-any */
import assert from 'node:assert/strict';
import * as mpi from 'node-mpi';
import { test } from '../support/ranks.js';

const { DOUBLE, SUM } = mpi;
const [a, b] = [new Float64Array(4), new Float64Array(4)];

async function errorOf(call: () => unknown): Promise<Error> {
  try {
    await call();
  } catch (error) {
    return error as Error;
  }
  assert.fail(`Nothing was thrown by ${call.toString()}`);
}

test("an argument error's first frame is the program's line", async (world: any) => {
  const calls = [
    () => world.send(a, -1),
    () => world.reduce(a, SUM, -1),
    () => world.reduce(a, a, SUM, 0),
    () => world.allgatherv(a, { data: b, counts: ['4'] }),
    () => world.objects.ibcast(1, 'a line\n    at its end'),
    () => DOUBLE.vector(-1, 1, 1),
    () => mpi.Datatype.struct([1], [0], [null as any]),
    () => mpi.waitall([3 as any]),
    () => mpi.Win.create(world, null as any),
    () => mpi.MpiFile.open(world, '/no/such\nfile', { read: true }),
  ];
  for (const call of calls) {
    const { stack = '', message } = await errorOf(function theCaller() {
      return call();
    });
    const frames = stack.slice(stack.indexOf(message) + message.length + 1).split('\n');
    assert.match(frames[0], /^ {4}at .*errors\.ranks/, stack);
    assert.match(frames[1], /theCaller/, stack);
    assert.ok(frames.length <= Error.stackTraceLimit);
  }
});

test('the limit and the format that a program has set for stacks are kept', async (world) => {
  const { stackTraceLimit, prepareStackTrace } = Error;
  const stackOfFailure = async () => (await errorOf(() => world.send(a, -1))).stack;
  try {
    Error.stackTraceLimit = 1;
    assert.match(
      String(await stackOfFailure()),
      /^MpiError \[MPI_ERR_RANK\]: .*\n.*errors\.ranks.*$/,
    );
    Error.stackTraceLimit = 0;
    assert.doesNotMatch(String(await stackOfFailure()), /\n/);
    Error.stackTraceLimit = 5;
    Error.prepareStackTrace = (_, frames) => frames;
    assert.ok(Array.isArray(await stackOfFailure()));
  } finally {
    Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  }
});

test('a call in the wrong shape shows the right one', async (world: any) => {
  const shapes: Record<string, (() => unknown)[]> = {
    'send(buffer, dest, tag?). Counts and types, if needed, go in a buffer: { data, count, type }.':
      [
        () => world.send(a, 4, DOUBLE, 0, 0),
        () => world.send([a, DOUBLE], 0),
        () => world.send(a, 0, { tag: 1 }),
        () => world.send(0, a),
        () => world.send(a),
      ],
    'irecv(buffer, source?, tag?)': [() => world.irecv({ source: 0 })],
    'sendrecv(sendbuf, dest, recvbuf, source, { sendTag, recvTag }?)': [
      () => world.sendrecv(a, 0, 0, b, 0, 0),
      () => world.sendrecv(a, 0, b, 0, 7),
    ],
    'reduce(sendbuf, recvbuf?, op, root)': [
      () => world.reduce(a, b, SUM),
      () => world.reduce(a, b, 0),
      () => world.reduce(a, b, 4, DOUBLE, SUM, 0),
    ],
    'iallreduce(sendbuf, recvbuf, op)': [() => world.iallreduce(a, SUM)],
    'go in a buffer: { data, counts, displs, type }.': [() => world.gatherv(a, b, [4], [0], 0)],
    'objects.ibcast(value, root, options?)': [() => world.objects.ibcast(1)],
    'waitall(requests)': [() => (mpi.waitall as any)(0, [])],
    'cartCreate(dims, { periods, reorder }?)': [() => world.cartCreate([1], [true])],
    'subarray({ sizes, subsizes, starts, order? })': [() => (DOUBLE as any).subarray([4], [2])],
    'Win.create(comm, array, options?)': [() => (mpi.Win as any).create(a, 8, world)],
    'MpiFile.open(comm, path, {': [() => mpi.MpiFile.open(world, 'a file', 5 as any)],
  };
  for (const [shape, calls] of Object.entries(shapes)) {
    for (const call of calls) {
      const { message } = await errorOf(call);
      assert.ok(message.includes(shape), message);
    }
  }
});

test('a call in the right shape is not shown one', async (world: any) => {
  for (const call of [
    () => world.send(a, -1),
    () => world.send({ data: a, count: '1' }, 0),
    () => DOUBLE.array(1).get('0' as any),
  ]) {
    assert.doesNotMatch((await errorOf(call)).message, /The call is/);
  }
});
