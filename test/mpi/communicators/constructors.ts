import assert from 'node:assert/strict';
import { commSelf, library, SUM } from 'node-mpi';
import { assertFails, assertHas, range } from '../../support/assertions.js';
import { sum } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';
import { suffers } from '../../support/versions.js';
import { ranksOf } from './members.js';

test('compare tells identical, congruent, similar and unequal apart', { minRanks: 2 }, (world) => {
  using copy = world.dup();
  using reversed = world.split(0, -world.rank);
  assert.deepEqual(
    [world, copy, reversed, commSelf()].map((other) => world.compare(other)),
    ['ident', 'congruent', 'similar', 'unequal'],
  );
});

test('split makes a communicator for each color, ordered by key', (world) => {
  using part = world.split(world.rank % 2, -world.rank);
  const expected = range(world.size)
    .filter((rank) => rank % 2 === world.rank % 2)
    .reverse();
  assert.deepEqual(ranksOf(part, world), expected);
  assertHas(part, { size: expected.length, rank: expected.indexOf(world.rank) });
  assert.equal(part.allreduce(world.rank, SUM), sum(expected));
});

test('split orders equal keys by their old rank', (world) => {
  using part = world.split(7, world.rank % 2);
  assert.deepEqual(
    ranksOf(part, world),
    range(world.size).sort((a, b) => (a % 2) - (b % 2)),
  );
});

test('split gives null for the color null, and refuses a negative one', (world) => {
  using part = world.split(world.rank === 0 ? null : 0);
  assert.equal(part?.size, world.rank === 0 ? undefined : world.size - 1);
  assertFails('MPI_ERR_ARG', () => world.split(-1));
});

test('splitType joins the ranks that share memory', (world) => {
  using node = world.splitType('shared', -world.rank);
  assert.deepEqual(ranksOf(node, world), range(world.size).reverse());
});

test('create gives null to ranks outside the group', (world) => {
  using everyone = world.group();
  using last = everyone.incl([world.size - 1]);
  using nobody = everyone.incl([]);
  using comm = world.create(last);
  assert.equal(comm?.size, world.rank === world.size - 1 ? 1 : undefined);
  assert.equal(world.create(nobody), null);
});

test('create with disjoint groups equals a split', (world) => {
  using everyone = world.group();
  using mine = everyone.incl(
    range(world.size)
      .filter((rank) => rank % 3 === world.rank % 3)
      .reverse(),
  );
  using created = world.create(mine);
  using split = world.split(world.rank % 3, mine.rank);
  assert.equal(created.compare(split), 'congruent');
});

test('create refuses a group that is not a subset', { minRanks: 2 }, (world) => {
  using everyone = world.group();
  assertFails('MPI_ERR_GROUP', () => commSelf().create(everyone));
});

test('createGroup involves only the members', (world) => {
  const even = range(world.size).filter((rank) => rank % 2 === 0);
  if (!even.includes(world.rank)) return;
  using everyone = world.group();
  using group = everyone.incl(even);
  using comm = world.createGroup(group);
  assert.equal(comm.allreduce(world.rank, SUM), sum(even));
});

test('the result of idup is usable once its request has completed', (world) => {
  const { comm, request } = world.idup();
  assertFails('MPI_ERR_COMM', () => comm.barrier(), /not ready/);
  request.wait();
  assert.equal(comm.compare(world), 'congruent');
  assert.equal(comm.allreduce(1, SUM), world.size);
  comm.free();
});

test('a split by hardware keeps one host together, where the library has it', (world) => {
  const info = { mpi_hw_resource_type: 'mpi_shared_memory' };
  for (const [type, fault] of [
    ['hwGuided', 'noHardwareSplit'],
    ['resourceGuided', 'noResourceSplit'],
    ['hwUnguided', 'noHardwareSplit'],
  ]) {
    const split = () => world.splitType(type, 0, type === 'hwUnguided' ? {} : { info });
    if (suffers(library(), fault)) {
      assertFails('MPI_ERR_UNSUPPORTED_OPERATION', split, /no split type/);
      continue;
    }
    using part = split();
    if (type !== 'hwUnguided') assert.equal(part.size, world.size);
    else assert.ok(part === null || part.size < world.size);
  }
});
