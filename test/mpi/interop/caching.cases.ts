import assert from 'node:assert/strict';
import { commSelf, DOUBLE, environmentInfo, Keyval, library } from 'node-mpi';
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
