import assert from 'node:assert/strict';
import { commSelf, dimsCreate, PROC_NULL, SUM } from 'node-mpi';
import { assertFails, assertHas, range } from '../../support/assertions.js';
import { blank, ints, ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';
import { ranksOf } from './members.js';

test('dimsCreate balances the factors and keeps positive entries', { ranks: 1 }, () => {
  assert.deepEqual(dimsCreate(6, 2), [3, 2]);
  assert.deepEqual(dimsCreate(7, [0, 0]), [7, 1]);
  assert.deepEqual(dimsCreate(6, [0, 3, 0]), [2, 3, 1]);
  assert.deepEqual(dimsCreate(64, 3), [4, 4, 4]);
  assert.deepEqual(dimsCreate(1, 0), []);
});

test('dimsCreate refuses entries that no grid can have', { ranks: 1 }, () => {
  for (const dims of [[0, 3, 0], [-1, 0], [7, 7], [1]]) {
    assertFails('MPI_ERR_DIMS', () => dimsCreate(7, dims));
  }
});

test('a grid keeps the ranks and numbers them row-major from 0', (world) => {
  const [rows, columns] = dimsCreate(world.size, 2);
  using grid = world.cartCreate([rows, columns], { periods: [false, true] });
  const coordsOf = (rank: number): number[] => [Math.floor(rank / columns), rank % columns];
  assertHas(grid, {
    rank: world.rank,
    dims: [rows, columns],
    periods: [false, true],
    coords: coordsOf(world.rank),
  });
  for (const rank of range(world.size)) {
    assert.deepEqual(grid.coordsOf(rank), coordsOf(rank));
    assert.equal(grid.rankOf(coordsOf(rank)), rank);
  }
});

test('coordinates wrap only in a periodic dimension', (world) => {
  using grid = world.cartCreate([1, world.size], { periods: [false, true] });
  assert.equal(grid.rankOf([0, -1]), world.size - 1);
  assert.equal(grid.rankOf([0, 3 * world.size]), 0);
  assertFails('MPI_ERR_ARG', () => grid.rankOf([1, 0]));
  assertFails('MPI_ERR_ARG', () => grid.rankOf([0]));
  assertFails('MPI_ERR_RANK', () => grid.coordsOf(world.size));
});

test('shift wraps around, or gives PROC_NULL past an edge', (world) => {
  const { rank, size } = world;
  const { next, previous } = ring(world);
  using circle = world.cartCreate([size], { periods: [true] });
  using line = world.cartCreate([size]);
  assert.deepEqual(circle.shift(0), { source: previous, dest: next });
  assert.deepEqual(circle.shift(0, -1), { source: next, dest: previous });
  assert.deepEqual(line.shift(0, 2), {
    source: rank >= 2 ? rank - 2 : PROC_NULL,
    dest: rank + 2 < size ? rank + 2 : PROC_NULL,
  });
  assertFails('MPI_ERR_DIMS', () => line.shift(1));
});

test('sub cuts a grid into rows', (world) => {
  const [rows, columns] = dimsCreate(world.size, 2);
  using grid = world.cartCreate([rows, columns], { periods: [false, true] });
  using row = grid.sub([false, true]);
  using point = grid.sub([false, false]);
  assertHas(row, { dims: [columns], periods: [true], coords: [grid.coords[1]] });
  assert.deepEqual(
    ranksOf(row, world),
    range(columns, (i) => grid.coords[0] * columns + i),
  );
  assertHas(point, { size: 1, dims: [], topology: 'cart' });
});

test('ranks beyond a grid or a graph get null', (world) => {
  using grid = world.cartCreate([1, 1]);
  using graph = world.graphCreate([0], []);
  assert.deepEqual([grid === null, graph === null], [world.rank > 0, world.rank > 0]);
  assert.equal(world.graphCreate([], []), null);
});

test('a grid or a graph larger than the group is an error', (world) => {
  assertFails('MPI_ERR_ARG', () => world.cartCreate([world.size, 2]));
  assertFails('MPI_ERR_ARG', () => world.cartCreate([2 ** 16, 2 ** 16]));
  assertFails('MPI_ERR_DIMS', () => world.cartCreate([-1]));
  assertFails('MPI_ERR_ARG', () =>
    world.graphCreate(
      range(world.size + 1, () => 0),
      [],
    ),
  );
});

test("a graph's index must fit its edges, and its edges its nodes", () => {
  assertFails('MPI_ERR_ARG', () => commSelf().graphCreate([5], [0]));
  assertFails('MPI_ERR_RANK', () => commSelf().graphCreate([1], [1]));
});

test('a grid can have no dimensions', (world) => {
  using point = world.cartCreate([]);
  if (world.rank > 0) assert.equal(point, null);
  else assertHas(point, { size: 1, dims: [], periods: [], coords: [], topology: 'cart' });
  assert.deepEqual(point?.coordsOf(0) ?? [], []);
});

test('topology names the kind, and dup keeps it', (world) => {
  const comms = [
    world.split(0),
    world.cartCreate([world.size]),
    world.graphCreate(
      range(world.size, () => 0),
      [],
    ),
    world.distGraphCreateAdjacent([], []),
  ];
  const copies = comms.map((comm) => comm.dup());
  const kinds = [null, 'cart', 'graph', 'distGraph'];
  assert.deepEqual(
    [...comms, ...copies].map((comm) => comm.topology),
    [...kinds, ...kinds],
  );
  assert.deepEqual(copies[1].dims, [world.size]);
  using part = comms[1].split(0);
  assert.equal(part.topology, null);
  for (const comm of [...comms, ...copies]) comm.free();
});

test('a missing edge does not forbid communication', (world) => {
  const { next, previous } = ring(world);
  using graph = world.graphCreate(
    range(world.size, () => 0),
    [],
  );
  assertHas(graph.sendrecv(ints(1), next, blank(1), previous), { source: previous });
  assert.equal(graph.allreduce(1, SUM), world.size);
});

test('a graph gives the neighbors in the order of its creation', { minRanks: 4 }, (world) => {
  const [index, edges] = [
    [2, 3, 4, 6],
    [1, 3, 0, 3, 0, 2],
  ];
  const neighbors = [[1, 3], [0], [3], [0, 2]];
  using graph = world.graphCreate(index, edges);
  if (graph === null) return;
  assertHas(graph, { index, edges, rank: world.rank });
  assert.deepEqual(
    range(4, (rank) => graph.neighbors(rank)),
    neighbors,
  );
  assert.deepEqual(graph.neighbors(), neighbors[world.rank]);
});

test('cartMap and graphMap give each place to one rank, and null to the others', (world) => {
  const places = Math.max(1, world.size - 1);
  const placed = (place) => [...world.allgather(Int32Array.of(place ?? places))].sort();
  const expected = range(world.size);
  assert.deepEqual(placed(world.cartMap([places])), expected);
  assert.deepEqual(
    placed(
      world.graphMap(
        range(places, () => 0),
        [],
      ),
    ),
    expected,
  );
});

test('the degrees of a distributed graph count the edges in and out', (world) => {
  const all = range(world.size);
  using star = world.distGraphCreateAdjacent([0], world.rank === 0 ? all : []);
  assertHas(star, { indegree: 1, outdegree: world.rank === 0 ? world.size : 0, isInter: false });
});

test('a rank beyond a grid or graph has no place on it', (world) => {
  const place = world.rank === 0 ? 0 : null;
  assert.deepEqual([world.cartMap([1]), world.graphMap([0], [])], [place, place]);
});
