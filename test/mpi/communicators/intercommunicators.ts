import assert from 'node:assert/strict';
import {
  ANY_SOURCE,
  ANY_TAG,
  commSelf,
  IN_PLACE,
  INT32,
  PROC_NULL,
  ROOT,
  SUM,
  waitall,
} from 'node-mpi';
import type { Intercomm, Intracomm } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { collective, FORMS } from '../../support/forms.js';
import { blank, ints, sum } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';
import { members, ranksOf } from './members.js';

interface Sides {
  readonly world: Intracomm;
  readonly inter: Intercomm;
  /** Whether this rank is in the first group, which is the smaller one. */
  readonly first: boolean;
  /** The world ranks of this rank's group, and of the other. */
  readonly local: number[];
  readonly remote: number[];
}

/** A case on an intercommunicator between the first third of the ranks and the rest. */
function testSides(name: string, body: (sides: Sides) => void): void {
  test(name, { minRanks: 2 }, (world) => {
    const border = Math.ceil(world.size / 3);
    const first = world.rank < border;
    const groups = [range(border), range(world.size).slice(border)];
    const [local, remote] = first ? groups : groups.reverse();
    using side = world.split(first ? 0 : 1);
    using inter = side.intercommCreate(0, world, remote[0], 5);
    body({ world, inter, first, local, remote });
  });
}

/** The `root` argument when the last rank of the first group is the root. */
function rootArgument({ inter, first }: Sides): number {
  if (!first) return inter.remoteSize - 1;
  return inter.rank === inter.size - 1 ? ROOT : PROC_NULL;
}

testSides('an intercommunicator knows both of its groups', ({ world, inter, local, remote }) => {
  using others = inter.remoteGroup();
  using copy = inter.dup();
  const rank = local.indexOf(world.rank);
  assertHas(copy, { rank, size: local.length, remoteSize: remote.length, topology: null });
  assert.deepEqual([ranksOf(inter, world), members(others, world)], [local, remote]);
  assert.equal(inter.compare(copy), 'congruent');
});

testSides('a send goes to a rank of the remote group', ({ world, inter, remote }) => {
  const sends = remote.map((_, peer) => inter.isend(ints(world.rank), peer));
  const value = blank(1);
  for (const [source, expected] of remote.entries()) {
    assertHas(inter.recv(value, source), { source });
    assert.equal(value[0], expected);
  }
  waitall(sends);
  assertFails('MPI_ERR_RANK', () => inter.send(value, remote.length));
});

testSides(
  'a message that is sent at once on a new one arrives',
  ({ world, inter, first, remote }) => {
    using side = world.split(first ? 0 : 1);
    // With one communicator more on one side, the two sides number the new one differently.
    using extra = first ? side.dup() : null;
    using group = inter.group();
    const constructors = [
      () => (extra ?? side).intercommCreate(0, world, remote[0]),
      () => inter.dup(),
      () => inter.split(0),
      () => inter.create(group),
    ];
    for (const make of range(5).flatMap(() => constructors)) {
      using link = make();
      assert.ok(link);
      const sends = remote.map((_, peer) => link.isend(ints(world.rank), peer));
      const value = blank(1);
      const received = remote.map((_, peer) => (link.recv(value, peer), value[0]));
      assert.deepEqual(received, remote);
      waitall(sends);
    }
  },
);

test('the peer and the remote leader matter only at the leader', { minRanks: 5 }, (world) => {
  using side = world.split(world.rank % 2);
  using inter =
    side.rank === 1
      ? side.intercommCreate(1, world, 3 - (world.rank % 2))
      : side.intercommCreate(1, null, -1);
  assert.equal(inter.size + inter.remoteSize, world.size);
});

test('a chain of groups is joined with one tag', { minRanks: 3 }, (world) => {
  const stage = world.rank % 3;
  using group = world.split(stage);
  for (const other of [stage - 1, stage + 1].filter((each) => each >= 0 && each < 3)) {
    using link = group.intercommCreate(0, world, other);
    assert.equal(link.allgather(world.rank)[0], other);
  }
});

test('intercommCreate refuses wildcards, and a leader in its own group', (world) => {
  const self = commSelf();
  assertFails('MPI_ERR_RANK', () => self.intercommCreate(ANY_SOURCE, world, 0));
  assertFails('MPI_ERR_RANK', () => self.intercommCreate(0, world, ANY_SOURCE));
  assertFails('MPI_ERR_RANK', () => self.intercommCreate(0, world, world.rank));
  if (world.size === 1) return;
  const other = (world.rank + 1) % world.size;
  assertFails('MPI_ERR_TAG', () => self.intercommCreate(0, world, other, ANY_TAG));
});

for (const form of FORMS) {
  testSides(`${form} bcast and scatter flow from the root to the other group`, (sides) => {
    const { inter, first } = sides;
    const root = rootArgument(sides);
    const value = ints(root === ROOT ? 42 : -1);
    collective(inter, 'bcast', form, value, root);
    assertHolds(value, [root === PROC_NULL ? -1 : 42]);

    const all = Int32Array.from(range(inter.remoteSize, (rank) => 10 * rank));
    const part = blank(1);
    collective(inter, 'scatter', form, root === ROOT ? all : null, first ? null : part, root);
    assertHolds(part, [first ? -1 : 10 * inter.rank]);

    const counts = range(inter.remoteSize, () => 1);
    const displs = range(inter.remoteSize).reverse();
    collective(
      inter,
      'scatterv',
      form,
      root === ROOT ? { data: all, counts, displs } : null,
      first ? null : part,
      root,
    );
    assertHolds(part, [first ? -1 : 10 * (inter.size - 1 - inter.rank)]);
  });

  testSides(`${form} gather and reduce flow from the other group to the root`, (sides) => {
    const { world, inter, first, remote } = sides;
    const root = rootArgument(sides);
    const mine = first ? null : ints(world.rank);
    const [all, reversed, total] = [blank(remote.length), blank(remote.length), blank(1)];
    const layout = { counts: remote.map(() => 1), displs: range(remote.length).reverse() };
    collective(inter, 'gather', form, mine, root === ROOT ? all : null, root);
    collective(
      inter,
      'gatherv',
      form,
      mine,
      root === ROOT ? { data: reversed, ...layout } : null,
      root,
    );
    collective(inter, 'reduce', form, mine, root === ROOT ? total : null, SUM, root);
    if (root !== ROOT) return;
    assertHolds(all, remote);
    assertHolds(reversed, remote.toReversed());
    assertHolds(total, [sum(remote)]);
  });
}

testSides(
  "allgather and allreduce give each group the other's data",
  ({ world, inter, remote }) => {
    assertHolds(inter.allgather(ints(world.rank)), remote);
    assertHolds(inter.allreduce(ints(world.rank), SUM), [sum(remote)]);
    assert.equal(inter.allreduce(1, SUM), remote.length);
    const { data, counts } = inter.allgatherv(new Int32Array(world.rank).fill(world.rank));
    assertHolds(counts, remote);
    assertHolds(
      data,
      remote.flatMap((rank) => range(rank, () => rank)),
    );
  },
);

testSides('the groups of an allgather may send different amounts', ({ inter, first, remote }) => {
  const received = blank(remote.length * (first ? 1 : 2));
  inter.allgather(first ? ints(1, 1) : ints(2), received);
  assertHolds(
    received,
    range(received.length, () => (first ? 2 : 1)),
  );
});

testSides('all-to-all calls exchange blocks with the other group', ({ world, inter, remote }) => {
  const sent = Int32Array.from(remote, (rank) => 100 * world.rank + rank);
  const expected = remote.map((rank) => 100 * rank + world.rank);
  const counts = remote.map(() => 1);
  const typed = {
    counts,
    displs: range(remote.length, (i) => 4 * i),
    types: remote.map(() => INT32),
  };
  const [v, w] = [blank(remote.length), blank(remote.length)];
  assertHolds(inter.alltoall(sent), expected);
  inter.alltoallv({ data: sent, counts }, { data: v, counts });
  inter.alltoallw({ data: sent, ...typed }, { data: w, ...typed });
  assertHolds(v, expected);
  assertHolds(w, expected);
});

testSides(
  "reduceScatter scatters the other group's reduction",
  ({ world, inter, local, remote }) => {
    const sent = Int32Array.from(range(local.length * remote.length, (i) => i + world.rank));
    const expected = range(
      remote.length,
      (i) => (inter.rank * remote.length + i) * remote.length + sum(remote),
    );
    const received = blank(remote.length);
    inter.reduceScatter(
      sent,
      received,
      local.map(() => remote.length),
      SUM,
    );
    assertHolds(received, expected);
    inter.reduceScatterBlock(sent, received.fill(-1), SUM);
    assertHolds(received, expected);
  },
);

testSides('the short forms flow between the groups', (sides) => {
  const { inter, first, remote, world } = sides;
  const root = rootArgument(sides);
  assert.equal(inter.bcast(root === ROOT ? 42 : -1, root), root === PROC_NULL ? -1 : 42);
  assertHolds(inter.allgather(world.rank), remote);
  assert.deepEqual(
    inter.gather(world.rank, root),
    root === ROOT ? Float64Array.from(remote) : null,
  );
  const all = root === ROOT ? Int32Array.from(range(inter.remoteSize)) : null;
  assert.deepEqual(inter.scatter(all, root), first ? null : ints(inter.rank));
  assert.deepEqual(inter.scatterv(all, root), first ? null : ints(inter.rank));
});

testSides('an intercommunicator has no scan and no in-place form', ({ inter }) => {
  assert.ok(!('scan' in inter) && !('exscan' in inter) && !('cartCreate' in inter));
  assertFails('MPI_ERR_BUFFER', () => inter.allreduce(IN_PLACE, ints(1), SUM));
  assertFails('MPI_ERR_BUFFER', () => inter.allgather(IN_PLACE, blank(inter.remoteSize)));
});

testSides('no rank leaves a barrier before the whole other group has entered', (sides) => {
  const { world, inter, first } = sides;
  const early = first ? inter.ibarrier() : null;
  for (let i = 0; i < 20; i++) assert.equal(early?.test() ?? null, null);
  world.barrier();
  (early ?? inter.ibarrier()).wait();
  inter.barrier();
});

testSides('create keeps one subgroup of each side', ({ world, inter, first, local, remote }) => {
  using group = inter.group();
  using last = group.incl([inter.size - 1]);
  using nobody = group.incl([]);
  using created = inter.create(last);
  if (world.rank === local.at(-1))
    assertHolds(created.allgather(ints(world.rank)), remote.slice(-1));
  else assert.equal(created, null);
  assert.equal(inter.create(first ? nobody : group), null);
});

testSides('split joins equal colors across the sides', ({ world, inter, remote }) => {
  // The last rank's color is on one side only, unless it is the one rank of its side.
  const colorOf = (rank: number): number => (rank === world.size - 1 && rank > 1 ? 1 : 0);
  using part = inter.split(colorOf(world.rank), -world.rank);
  const expected = remote.filter((rank) => colorOf(rank) === colorOf(world.rank)).reverse();
  if (expected.length === 0) assert.equal(part, null);
  else assertHolds(part.allgather(ints(world.rank)), expected);
});

testSides('merge puts the low group first', ({ world, inter, first, local, remote }) => {
  using swapped = inter.merge(first);
  using arbitrary = inter.merge(true);
  assert.deepEqual(ranksOf(swapped, world), first ? [...remote, ...local] : [...local, ...remote]);
  assert.equal(arbitrary.allreduce(1, SUM), world.size);
});

test('an empty ibcast from a later rank leaves no message behind', { minRanks: 3 }, (world) => {
  const first = world.rank < 2;
  using side = world.split(first ? 0 : 1);
  const root = first ? [PROC_NULL, ROOT][world.rank] : 1;
  // The second intercommunicator takes the place of the first, and would get what that left.
  for (const length of [0, 4]) {
    using inter = side.intercommCreate(0, world, first ? 2 : 0, 5);
    const data = new Int32Array(length).fill(root === ROOT ? 7 : 0);
    for (let round = 0; round < (length === 0 ? 3 : 1); round++) inter.ibcast(data, root).wait();
    if (!first) assertHolds(data, new Array(length).fill(7));
    world.barrier();
  }
});
