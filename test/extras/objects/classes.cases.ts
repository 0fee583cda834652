// What a value may hold beyond what structuredClone takes, and what it may not.
import assert from 'node:assert/strict';
import {
  commSelf,
  Datatype,
  DOUBLE,
  DOUBLE_INT,
  INT8,
  INT64,
  RecordArray,
  registerClass,
  SUM,
} from 'node-mpi';
import { runPool } from 'node-mpi/pool';
import { assertFails, range } from '../../support/assertions.js';
import { ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

let constructed = 0;
class Vector {
  constructor(
    public x: number,
    public y: unknown = null,
  ) {
    constructed++;
  }
  plus(other: Vector) {
    return new Vector(this.x + other.x);
  }
}
class Money {
  readonly #cents: bigint;
  constructor(cents: bigint) {
    if (cents < 0n) throw new RangeError('in debt');
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}
class Tally extends Map {
  unit = 'm';
}
class Samples extends Float32Array {}
class Path extends Array {}
class Timeout extends Error {
  code = 'ETIMEDOUT';
}
for (const Class of [Vector, Tally, Samples, Path, Timeout]) registerClass(Class);
registerClass(Money, { encode: ({ cents }) => cents, decode: (cents) => new Money(cents) });

function passOn(world, value) {
  const { next, previous } = ring(world);
  return world.objects.sendrecv(value, next, previous).value;
}

test('a registered instance arrives as one, with its cycles, and no constructor runs', (world) => {
  const vector = new Vector(1);
  vector.y = new Set([vector]);
  const before = constructed;
  const [copy, again] = passOn(world, [vector, vector]);
  assert.deepEqual(copy, vector);
  assert.ok(copy === again && copy.y.has(copy));
  assert.equal(constructed, before);
});

test('a registered subclass of a built-in class keeps its contents and properties', (world) => {
  const value = [new Tally([[1, new Vector(2)]]), new Samples(100).fill(3), Path.of(1, 2)];
  value.push(Object.assign(new Samples(100), { rate: 8 }), new Timeout('late'));
  assert.deepEqual(passOn(world, value), value);
});

test("a class's encode and decode carry its private state", (world) => {
  const money = new Money(5n);
  const [copy, again] = passOn(world, [money, money]);
  assert.deepEqual([copy instanceof Money, copy.cents, copy === again], [true, 5n, true]);
});

test('an unregistered class, or subclass, arrives as a plain object', (world) => {
  assert.deepEqual(passOn(world, new (class extends Vector {})(1)), { x: 1, y: null });
});

test('registered instances pass through the collectives and the pool', async (world) => {
  const sum = world.objects.allreduce(new Vector(1), (a, b) => a.plus(b));
  assert.deepEqual(sum, new Vector(world.size));
  const tasks = {
    twice: ({ cents }: Money) => new Money(2n * cents),
    fail: () => Promise.reject(new Timeout('late')),
  };
  await runPool(world, tasks, async (pool) => {
    assert.equal((await pool.run('twice', new Money(4n))).cents, 8n);
    await assert.rejects(pool.run('fail'), ({ cause }) => cause instanceof Timeout);
  });
});

test('only a class that the receiver has registered is built', { ranks: 2 }, async (world) => {
  class Secret {
    x = 1;
  }
  class Coded {}
  if (world.rank === 0) {
    registerClass(Secret);
    registerClass(Coded, { encode: () => 1, decode: () => new Coded() });
    for (const value of [new Secret(), new Coded(), 'next']) world.objects.send(value, 1);
    world.objects.bcast(new Coded(), 0);
    return;
  }
  assert.deepEqual(world.objects.recv().value, { x: 1 });
  const message = /from rank 0 with tag 0 cannot be made: the class 'Coded' is not registered here/;
  await assert.rejects(world.objects.irecv(), { code: 'MPI_ERR_TYPE', message });
  assert.equal(world.objects.recv().value, 'next');
  assertFails('MPI_ERR_TYPE', () => world.objects.bcast(null, 0), /^objects.bcast .*'Coded'/);
});

test('a decode that throws fails its receive, and is the cause', (world) => {
  const debt = Object.create(Money.prototype, { cents: { value: -1n } });
  const { objects } = commSelf();
  const sent = objects.isend(debt, 0);
  const error = assertFails('MPI_ERR_TYPE', () => objects.recv(), /'Money' threw: in debt/);
  assert.ok(error.cause instanceof RangeError);
  sent.wait();
  assert.equal(passOn(world, new Money(1n)).cents, 1n);
});

test('a decode may itself send and receive objects', () => {
  class Echo {}
  const self = commSelf();
  const echo = (length) => self.objects.sendrecv(new Uint8Array(length), 0, 0).value;
  registerClass(Echo, { encode: () => 0, decode: () => (echo(1000), echo(50_000), new Echo()) });
  for (const length of [500, 50_000]) {
    const value = [new Echo(), new Uint8Array(length).fill(9)];
    assert.deepEqual(self.objects.sendrecv(value, 0, 0).value, value);
  }
});

test('registerClass refuses what could not work', (world) => {
  class Hidden {
    #x = 1;
    x = () => this.#x;
  }
  class Loop {}
  assertFails('MPI_ERR_ARG', () => registerClass(Hidden), /private members/);
  assertFails('MPI_ERR_ARG', () => registerClass(Loop, { name: Vector.name }), /another class/);
  assertFails('MPI_ERR_ARG', () => registerClass(Loop, { encoder() {} }), /no option 'encoder'/);
  assertFails('MPI_ERR_ARG', () => registerClass(Object), /plain data/);
  assert.throws(() => registerClass(new Loop()), /Class must be a class/);
  registerClass(Loop, { encode: (loop) => [loop], decode: () => new Loop() });
  assert.throws(
    () => world.objects.send(new Loop(), 0),
    /value<encoded>\[0\] leads back to the Loop/,
  );
});

test('a RecordArray arrives as one, with only its own records, fit to be a buffer', (world) => {
  const triple = DOUBLE.contiguous(3);
  const Body = Datatype.record({ kind: INT8, at: triple, best: DOUBLE_INT, id: INT64 });
  const body = (i) => ({
    kind: i % 9,
    at: [i, 1, 2],
    best: { value: 0.5, index: i },
    id: BigInt(i),
  });
  const bodies = Body.array(range(500, body));
  const [some, all, pairs] = passOn(world, [bodies.subarray(2, 4), bodies, DOUBLE_INT.array(1)]);
  assert.ok(some instanceof RecordArray);
  assert.deepEqual([[...some], [...all]], [[body(2), body(3)], [...bodies]]);
  assert.equal(some.data.buffer.byteLength, 2 * Body.extent);
  assert.equal(pairs.type, DOUBLE_INT);
  const target = Body.array(2);
  commSelf().sendrecv(some, 0, target, 0);
  assert.deepEqual([...target], [...some]);
  some.type.free();
  assert.equal(passOn(world, bodies).type.extent, Body.extent);
  for (const type of [triple, Body]) type.free();
});

test('a handle is refused as an object, in the pool too', async (world) => {
  const self = commSelf();
  const sent = self.isend(new Int8Array(1), 0);
  const [group, message] = [world.group(), self.mprobe()];
  for (const handle of [world, group, DOUBLE, SUM, sent, message, world.objects]) {
    const refusal = {
      name: 'TypeError',
      message: /value\.it is a handle/,
    };
    assert.throws(() => world.objects.send({ it: handle }, 0), refusal);
  }
  message.mrecv(new Int8Array(1));
  sent.wait();
  group.free();
  await runPool(world, { echo: (x) => x }, (pool) =>
    assert.rejects(pool.run('echo', world), /input is a handle/),
  );
});

class Header {
  body: unknown;
}
registerClass(Header, {
  encode: () => null,
  decode: () => Object.assign(new Header(), { body: commSelf().objects.recv(0).value }),
});

test('the decode of a pending receive may receive, behind the other pending ones', async () => {
  const { objects } = commSelf();
  const sends = [[new Header(), 'rest'], 'second', 'third'].map((value) => objects.isend(value, 0));
  const [first, second] = await Promise.all([objects.irecv(0), objects.irecv(0)]);
  assert.deepEqual(
    [first.value[0].body, first.value[1], second.value],
    ['third', 'rest', 'second'],
  );
  await Promise.all(sends);
});
