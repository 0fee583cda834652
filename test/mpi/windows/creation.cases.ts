import assert from 'node:assert/strict';
import {
  Datatype,
  DOUBLE,
  INT32,
  Keyval,
  MpiError,
  PROC_NULL,
  RecordArray,
  SUM,
  Win,
} from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { fenced, locked, makers, next, previous, testEachFlavor } from './support.js';

test("a created window is the caller's own array, from its byte offset on", (world) => {
  const whole = new Int32Array(6);
  const part = whole.subarray(2, 5);
  using win = Win.create(world, part);
  assert.equal(win.data, part);
  fenced(win, () => win.put(Int32Array.of(7, 8, 9), next(world)));
  assertHolds(whole, [0, 0, 7, 8, 9, 0]);
});

test('windows over parts of one array each start at their own part', (world) => {
  const whole = new Float64Array(20_000);
  using outer = Win.create(world, whole);
  using inner = Win.create(world, whole.subarray(10_001 + world.rank));
  fenced(outer, () => outer.put(Float64Array.of(1), next(world), 1));
  fenced(inner, () => inner.accumulate(Float64Array.of(2), next(world), 1, SUM));
  const expected = new Float64Array(20_000);
  expected[1] = 1;
  expected[10_002 + world.rank] = 2;
  assert.deepEqual(whole, expected);
});

test('a window tells its size, unit, flavor and memory model', (world) => {
  const flavors = { created: 'create', allocated: 'allocate', shared: 'shared' } as const;
  for (const [name, flavor] of Object.entries(flavors)) {
    using win = makers(world)[name](Float32Array, world.rank + 1);
    assertHas(win, { byteLength: 4 * (world.rank + 1), dispUnit: 4, flavor });
    assert.match(win.model, /^(unified|separate)$/);
    if (flavor === 'shared') assert.equal(win.model, 'unified');
    assertHolds(
      range(world.size, (rank) => win.lengthAt(rank)),
      range(world.size, (rank) => rank + 1),
    );
    assertFails('MPI_ERR_RANK', () => win.lengthAt(world.size));
  }
  using dynamic = Win.createDynamic(world);
  assertHas(dynamic, { data: null, byteLength: 0, dispUnit: 1, flavor: 'dynamic' });
});

testEachFlavor('parts of odd sizes start zeroed, and are where accesses land', (world, make) => {
  using win = make(Uint8Array, 3 + 2 * world.rank);
  assert.ok(win.data instanceof Uint8Array);
  assertHolds(win.data, new Uint8Array(3 + 2 * world.rank));
  const filled = (rank: number) => new Uint8Array(3 + 2 * rank).fill(rank + 1);
  fenced(win, () => win.put(filled(next(world)), next(world)));
  assertHolds(win.data, filled(world.rank));
});

testEachFlavor('a rank with an empty part still accesses the others', (world, make) => {
  const last = world.size - 1;
  using win = make(Float64Array, world.rank === last ? world.size : 0);
  fenced(win, () => win.put(Float64Array.of(world.rank + 0.5), last, world.rank));
  assertHolds(win.data, world.rank === last ? range(world.size, (rank) => rank + 0.5) : []);
});

testEachFlavor('a window may be empty on every rank', (world, make) => {
  using win = make(Int32Array, 0);
  fenced(win, () => assertFails('MPI_ERR_RMA_RANGE', () => win.put(Int32Array.of(1), 0)));
});

testEachFlavor('a window of records counts its offsets in records', (world, make) => {
  using Particle = Datatype.record({ x: DOUBLE, id: INT32 });
  using win = make(Particle, 3);
  assert.ok(win.data instanceof RecordArray);
  assert.equal(win.dispUnit, 16);
  fenced(win, () => win.put(Particle.array([{ x: 1.5, id: world.rank }]), next(world), 2));
  assert.deepEqual(win.data.get(2), { x: 1.5, id: previous(world) });
  assert.deepEqual(win.data.get(1), { x: 0, id: 0 });
});

test("every part of a shared window is an array over its owner's very memory", (world) => {
  using win = Win.allocateShared(world, Int32Array, 2 + world.rank);
  assert.equal(win.sharedQuery(world.rank), win.data);
  assert.equal(win.sharedQuery(next(world)), win.sharedQuery(next(world)));
  assert.equal(win.sharedQuery(next(world)).length, 2 + next(world));
  locked(world, win, () => {
    win.sharedQuery(next(world))[1] = 100 + world.rank;
    for (let i = 0; i < 1000; i++) Atomics.add(win.sharedQuery(0), 0, 1);
    win.sync();
  });
  assert.equal(win.data[1], 100 + previous(world));
  assert.equal(win.sharedQuery(0)[0], 1000 * world.size);
});

test('sharedQuery(PROC_NULL) gives the first part that is not empty', (world) => {
  const last = world.size - 1;
  using win = Win.allocateShared(world, Float64Array, world.rank === last ? 5 : 0);
  assert.equal(win.sharedQuery(PROC_NULL), win.sharedQuery(last));
  assert.equal(win.sharedQuery(PROC_NULL).length, 5);
});

test("sharedQuery on a window that is not shared gives a rank's part or nothing", (world) => {
  using created = Win.create(world, new Int32Array(2));
  using allocated = Win.allocate(world, Int32Array, 2);
  for (const win of [created, allocated]) {
    win.data.fill(world.rank + 1);
    world.barrier();
    assert.equal(win.sharedQuery(world.rank), win.data);
    const first = win.sharedQuery(0);
    assert.ok(first instanceof Int32Array);
    assert.match(first.join(), /^(1,1)?$/);
  }
});

test('a dynamic window has no sharedQuery, and no other has attach', (world) => {
  using dynamic = Win.createDynamic(world);
  using win = Win.allocate(world, Float64Array, 1);
  assertFails('MPI_ERR_RMA_FLAVOR', () => dynamic.sharedQuery(0), /dynamic/);
  assertFails('MPI_ERR_RMA_FLAVOR', () => win.attach(new Int8Array(1)), /createDynamic/);
});

test("a window has its communicator's group, and outlives the communicator", (world) => {
  const reversed = world.split(0, -world.rank)!;
  using win = Win.create(reversed, new Int32Array(1));
  using expected = reversed.group();
  reversed.free();
  using group = win.group();
  assert.equal(group.compare(expected), 'ident');
  fenced(win, () => world.rank === 0 && win.put(Int32Array.of(5), 0));
  assert.equal(win.data[0], world.rank === world.size - 1 ? 5 : 0);
});

test('declared lengths bound accesses as exchanged ones do', (world) => {
  const lengths = range(world.size, (rank) => rank + 1);
  const array = new Int32Array(world.rank + 1);
  using win = Win.create(world, array, { lengths });
  fenced(win, () => {
    win.put(Int32Array.of(4), next(world), next(world));
    assertFails('MPI_ERR_RMA_RANGE', () => win.put(Int32Array.of(4), next(world), next(world) + 1));
  });
  assert.equal(array[world.rank], 4);
  assertFails('MPI_ERR_SIZE', () => Win.create(world, new Int32Array(9), { lengths }), /has 9/);
  assertFails('MPI_ERR_COUNT', () => Win.create(world, array, { lengths: [] }));
});

test('every rank is told when the elements differ between ranks', { minRanks: 2 }, (world) => {
  const array = world.rank === 1 ? new Float32Array(1) : new Int32Array(1);
  assertFails('MPI_ERR_TYPE', () => Win.create(world, array), /A window has one type/);
});

test('a bad argument is refused before any rank is involved', (world) => {
  const create = Win.create as (...args: unknown[]) => unknown;
  const allocate = Win.allocate as (...args: unknown[]) => unknown;
  assert.throws(() => create(world, [1, 2]), /Win.create on rank \d: the array must be a typed/);
  assert.throws(() => create(world, null), /passes an empty one/);
  assert.throws(() => create(world, { data: new Int8Array(1) }), TypeError);
  assert.throws(() => create('world', new Int8Array(1)), TypeError);
  assertFails('MPI_ERR_COMM', () => create(null, new Int8Array(1)));
  assertFails('MPI_ERR_ARG', () => create(world, new Int8Array(1), { length: 1 }), /no option/);
  assertFails('MPI_ERR_BUFFER', () => create(world, new ArrayBuffer(8, { maxByteLength: 16 })));
  assert.throws(() => allocate(world, Array, 1), /typed array class/);
  for (const length of [-1, 1.5, NaN, 2 ** 50]) {
    assertFails('MPI_ERR_SIZE', () => allocate(world, Float64Array, length));
  }
});

test('an intercommunicator is refused', { minRanks: 2 }, (world) => {
  using half = world.split(world.rank === 0 ? 0 : 1)!;
  using inter = half.intercommCreate(0, world, world.rank === 0 ? 1 : 0);
  assertFails('MPI_ERR_COMM', () => Win.create(inter as never, new Int8Array(1)), /Merge/);
});

// On one rank, Open MPI keeps no hints at all.
test('hints given at creation, or later, are in use', { minRanks: 2 }, (world) => {
  using hinted = Win.create(world, new Int32Array(1), { info: { no_locks: 'true' } });
  using plain = Win.create(world, new Int32Array(1));
  assertHolds([hinted.getInfo().no_locks, plain.getInfo().no_locks], ['true', 'false']);
  plain.setInfo({ no_locks: 'true' });
  assert.equal(plain.getInfo().no_locks, 'true');
});

test('a window has a name, attributes and a Fortran handle of its own', (world) => {
  const dropped: string[] = [];
  using key = Keyval.create<string>({ delete: (value) => void dropped.push(value) });
  using other = Win.createDynamic(world);
  const win = Win.create(world, new Int32Array(1));
  assert.equal(win.getName(), '');
  win.setName('halo');
  win.setAttr(key, 'first');
  assert.deepEqual([win.getName(), other.getName()], ['halo', '']);
  assert.deepEqual([win.getAttr(key), other.getAttr(key)], ['first', undefined]);
  win.deleteAttr(key);
  win.setAttr(key, 'second');
  const handle = win.c2f();
  assert.equal(Win.f2c(handle), win);
  assert.equal(Win.f2c(other.c2f()), other);
  win.free();
  assert.deepEqual(dropped, ['first', 'second']);
  assertFails('MPI_ERR_WIN', () => Win.f2c(handle));
});

test("a window's error handler sees its errors, and no others", (world) => {
  using win = Win.create(world, new Int32Array(1));
  assert.equal(win.getErrhandler(), 'throw');
  const seen: unknown[] = [];
  const handler = (error: MpiError, subject: Win) => void seen.push(error.code, subject === win);
  win.setErrhandler(handler);
  assert.equal(win.getErrhandler(), handler);
  fenced(win, () => assertFails('MPI_ERR_RMA_RANGE', () => win.put(new Int32Array(2), 0)));
  assertFails('MPI_ERR_OTHER', () => win.callErrhandler('MPI_ERR_OTHER', 'mine.'), /: mine\.$/);
  assertFails('MPI_ERR_RANK', () => world.send(new Int8Array(1), -1));
  assert.deepEqual(seen, ['MPI_ERR_RMA_RANGE', true, 'MPI_ERR_OTHER', true]);
});

test("a part larger than the host's memory is refused", (world) => {
  assertFails('MPI_ERR_NO_MEM', () => Win.allocate(world, Float64Array, 2 ** 43), /this host has/);
  assertFails('MPI_ERR_NO_MEM', () => Win.allocateShared(world, Float64Array, 2 ** 43));
});
