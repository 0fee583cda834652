import assert from 'node:assert/strict';
import { PROC_NULL } from 'node-mpi';
import { assertFails, assertHas, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { members } from './members.js';

test("a communicator's group has its size and rank, and outlives it", (world) => {
  const copy = world.dup();
  using group = copy.group();
  copy.free();
  assertHas(group, { size: world.size, rank: world.rank });
  assert.deepEqual(members(group, world), range(world.size));
});

test('group calls are local, and a rank can build a group that it is not in', (world) => {
  if (world.rank !== 0) return;
  using everyone = world.group();
  using others = everyone.excl([0]);
  using alone = everyone.incl([0]);
  assertHas(others, { size: world.size - 1, rank: null });
  assertHas(alone, { size: 1, rank: 0 });
});

test('an empty list includes nobody and excludes nobody', (world) => {
  using everyone = world.group();
  using nobody = everyone.incl([]);
  using same = everyone.excl([]);
  using joined = nobody.union(everyone);
  using none = everyone.difference(same);
  assertHas(nobody, { size: 0, rank: null });
  assert.equal(nobody.compare(none), 'ident');
  assert.equal(same.compare(everyone), 'ident');
  assert.equal(joined.compare(everyone), 'ident');
  assert.deepEqual(nobody.translateRanks([], everyone), []);
});

test('translateRanks gives null for a non-member and keeps PROC_NULL', (world) => {
  using everyone = world.group();
  using last = everyone.incl([world.size - 1]);
  assert.deepEqual(everyone.translateRanks([...range(world.size), PROC_NULL], last), [
    ...range(world.size - 1, () => null),
    0,
    PROC_NULL,
  ]);
  assertFails('MPI_ERR_RANK', () => last.translateRanks([1], everyone));
});

test('incl follows the list, and excl keeps the order', { minRanks: 5 }, (world) => {
  using everyone = world.group();
  using chosen = everyone.incl([3, 0, 4, 1]);
  using rest = chosen.excl([2, 1]);
  assert.deepEqual(members(chosen, world), [3, 0, 4, 1]);
  assert.deepEqual(members(rest, world), [3, 1]);
});

test('incl and excl refuse repeated and invalid ranks', (world) => {
  using everyone = world.group();
  for (const ranks of [[0, 0], [world.size], [-1], [PROC_NULL]]) {
    assertFails('MPI_ERR_RANK', () => everyone.incl(ranks));
    assertFails('MPI_ERR_RANK', () => everyone.excl(ranks));
  }
});

test("set operations keep the first group's order", { minRanks: 5 }, (world) => {
  using everyone = world.group();
  using a = everyone.incl([3, 1, 0]);
  using b = everyone.incl([4, 0, 2, 3]);
  const results = [a.union(b), b.union(a), a.intersection(b), b.intersection(a), b.difference(a)];
  assert.deepEqual(
    results.map((group) => members(group, world)),
    [
      [3, 1, 0, 4, 2],
      [4, 0, 2, 3, 1],
      [3, 0],
      [0, 3],
      [4, 2],
    ],
  );
  assert.equal(results[0].compare(results[1]), 'similar');
  assert.equal(a.compare(b), 'unequal');
  for (const group of results) group.free();
});

test('a range includes its last rank, and may run backwards', { minRanks: 5 }, (world) => {
  using everyone = world.group();
  using chosen = everyone.rangeIncl([
    [4, 0, -2],
    [1, 1, 1],
  ]);
  using rest = everyone.rangeExcl([[1, world.size - 1, 2]]);
  assert.deepEqual(members(chosen, world), [4, 2, 0, 1]);
  assert.deepEqual(
    members(rest, world),
    range(world.size).filter((rank) => rank % 2 === 0),
  );
});

test('a range must have a stride, stay in the group and repeat no rank', (world) => {
  using everyone = world.group();
  assertFails('MPI_ERR_ARG', () => everyone.rangeIncl([[0, 0, 0]]));
  assertFails('MPI_ERR_RANK', () => everyone.rangeIncl([[0, world.size, 1]]));
  assertFails('MPI_ERR_RANK', () =>
    everyone.rangeExcl([
      [0, 0, 1],
      [0, 0, 1],
    ]),
  );
});
