import assert from 'node:assert/strict';
import { commSelf, DOUBLE, environmentInfo, Keyval, library, MpiError, SUM, Win } from 'node-mpi';
import { assertFails } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';

test('an attribute is set, replaced and deleted, and each old value is handed back', (world) => {
  const dropped = [];
  const key = Keyval.create({ delete: (value) => dropped.push(value) });
  assert.equal(world.getAttr(key), undefined);
  world.setAttr(key, 'first');
  world.setAttr(key, 'second');
  assert.equal(world.getAttr(key), 'second');
  assert.equal(commSelf().getAttr(key), undefined);
  world.deleteAttr(key);
  assert.equal(world.getAttr(key), undefined);
  assert.deepEqual(dropped, ['first', 'second']);
  key.free();
  assertFails('MPI_ERR_KEYVAL', () => world.getAttr(key));
});

test('only a duplicate gets attributes, and only those whose key copies them', (world) => {
  const copied = Keyval.create({ copy: (n) => n + 1 });
  const kept = Keyval.create();
  using parent = world.dup();
  parent.setAttr(copied, 1);
  parent.setAttr(kept, 1);
  using copy = parent.dup();
  const { comm, request } = parent.idup();
  request.wait();
  using part = parent.split(0);
  using group = parent.group();
  using created = parent.create(group);
  assert.deepEqual(
    [copy, comm, part, created].map((each) => each.getAttr(copied)),
    [2, 2, undefined, undefined],
  );
  assert.equal(copy.getAttr(kept), undefined);
  comm.free();
});

test("freeing an object deletes its attributes, the latest first, even a freed key's", () => {
  const dropped = [];
  const [a, b] = [0, 1].map(() =>
    Keyval.create({ copy: (v) => v, delete: (v) => dropped.push(v) }),
  );
  const type = DOUBLE.contiguous(2);
  type.setAttr(a, 'a');
  type.setAttr(b, 'b');
  const copy = type.dup();
  assert.equal(copy.getAttr(b), 'b');
  a.free();
  type.free();
  assert.deepEqual(dropped, ['b', 'a']);
  copy.free();
  assert.equal(dropped.length, 4);
});

test('a name comes back whole, and one that would be cut short is refused', (world) => {
  assert.equal(world.getName(), 'MPI_COMM_WORLD');
  assert.equal(DOUBLE.getName(), 'MPI_DOUBLE');
  using comm = world.dup();
  using type = DOUBLE.contiguous(3);
  for (const object of [comm, type]) {
    const longest = `${'é'.repeat(31)}x`;
    object.setName(longest);
    assertFails('MPI_ERR_ARG', () => object.setName(`${longest}x`), /limit is 63/);
    assert.equal(object.getName(), longest);
  }
});

test('a communicator reports the hints that it was given', (world) => {
  const hint = 'mpi_assert_no_any_source';
  using hinted = world.dup({ info: { [hint]: 'true' } });
  assert.equal(hinted.getInfo()[hint], 'true');
  using later = world.dup();
  later.setInfo({ [hint]: 'true' });
  assert.equal(later.getInfo()[hint], 'true');
  assert.throws(() => later.setInfo({ [hint]: true }), TypeError);
  assertFails('MPI_ERR_INFO_KEY', () => later.setInfo({ ['k'.repeat(300)]: 'v' }));
});

test("the job's info holds strings", (world) => {
  const info = environmentInfo();
  assert.ok(Object.values(info).every((value) => typeof value === 'string'));
  if (library().vendor === 'openmpi') assert.equal(info.maxprocs, String(world.size));
});

test('a delete callback runs while its object can still be used', (world) => {
  const seen = [];
  const other = Keyval.create();
  const comm = world.dup();
  const type = DOUBLE.contiguous(2);
  const win = Win.allocate(world, Int32Array, 1);
  const key = Keyval.create({ delete: (use) => seen.push(use()) });
  comm.setAttr(other, 'earlier');
  comm.setAttr(key, () => [comm.allreduce(1, SUM), comm.getAttr(other)]);
  type.setAttr(key, () => type.size);
  win.setAttr(key, () => (win.fence(), win.byteLength));
  for (const object of [comm, type, win]) object.free();
  assert.deepEqual(seen, [[world.size, 'earlier'], 16, 4]);
  assertFails('MPI_ERR_COMM', () => comm.barrier(), /freed/);
});

test('a delete callback that throws leaves the value and the object as they were', (world) => {
  let busy = true;
  const dropped = [];
  const plain = Keyval.create({ delete: (value) => dropped.push(value) });
  const key = Keyval.create({
    delete(value) {
      if (busy) throw new Error('in use');
      dropped.push(value);
    },
  });
  const comm = world.dup();
  comm.setAttr(plain, 'first');
  comm.setAttr(key, 'old');
  const calls = [() => comm.setAttr(key, 'new'), () => comm.deleteAttr(key), () => comm.free()];
  for (const call of calls) {
    assert.throws(call, /in use/);
    assert.deepEqual([comm.getAttr(plain), comm.getAttr(key)], ['first', 'old']);
  }
  comm.barrier();
  busy = false;
  comm.free();
  assert.deepEqual(dropped, ['old', 'first']);
});

test('a free that is refused deletes no attribute', (world) => {
  let drops = 0;
  const key = Keyval.create({ delete: () => drops++ });
  using win = Win.allocate(world, Int32Array, 1);
  win.lockAll();
  for (const object of [world, DOUBLE, win]) {
    object.setAttr(key, 1);
    assert.throws(() => object.free(), MpiError);
    assert.equal(object.getAttr(key), 1);
  }
  win.unlockAll();
  assert.equal(drops, 0);
  for (const object of [world, DOUBLE]) object.deleteAttr(key);
});

test('a delete callback may delete its own attribute, or free its object', (world) => {
  let calls = 0;
  const comm = world.dup();
  const key = Keyval.create({ delete: (act) => (calls++, act()) });
  comm.setAttr(key, () => comm.deleteAttr(key));
  comm.deleteAttr(key);
  comm.setAttr(key, () => comm.free());
  comm.free();
  assert.equal(calls, 2);
  assertFails('MPI_ERR_COMM', () => comm.barrier(), /freed/);
});

test('a copy callback that throws undoes the duplicate, and keeps no rank waiting', (world) => {
  const dropped = [];
  const good = Keyval.create({ copy: (n) => n + 1, delete: (n) => dropped.push(n) });
  const bad = Keyval.create({ copy: () => assert.fail('no copy') });
  using parent = world.dup();
  if (world.rank === 0) {
    parent.setAttr(good, 1);
    parent.setAttr(bad, 1);
    assert.throws(() => parent.dup(), /no copy/);
    assert.throws(() => parent.idup(), /no copy/);
    assert.deepEqual([dropped, parent.getAttr(good)], [[2, 2], 1]);
  } else {
    parent.dup().free();
    const { comm, request } = parent.idup();
    request.wait();
    comm.free();
  }
  parent.barrier();
});

test("the job's predefined attributes are properties of a communicator", (world) => {
  assert.equal(world.appnum, 0);
  assert.ok(world.universeSize === null || world.universeSize >= 1);
  assert.equal(typeof world.wtimeIsGlobal, 'boolean');
  assert.equal(commSelf().universeSize, world.universeSize);
});
