import assert from 'node:assert/strict';
import { INT32 } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { collective, FORMS } from '../../support/forms.js';
import { blank, ints, ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

/** Each rank hears from all lower ranks, highest first, so no two have the same degrees. */
function ladder(world) {
  const sources = range(world.rank).reverse();
  const destinations = range(world.size).slice(world.rank + 1);
  return { sources, destinations, graph: world.distGraphCreateAdjacent(sources, destinations) };
}

test('a distributed graph keeps its neighbors in order, and their weights', (world) => {
  const { sources, destinations, graph } = ladder(world);
  const sourceWeights = sources.map((source) => source + world.rank);
  const destinationWeights = destinations.map((dest) => dest + world.rank);
  using weighted = world.distGraphCreateAdjacent(sources, destinations, {
    sourceWeights,
    destinationWeights,
  });
  assertHas(graph, { sources, destinations, sourceWeights: null });
  assertHas(weighted, { sources, destinations, sourceWeights, destinationWeights });
  graph.free();
});

test('any rank can name the edges of a distributed graph', (world) => {
  const { rank, size } = world;
  const { next, previous } = ring(world);
  using graph =
    rank === 0
      ? world.distGraphCreate(
          range(size),
          range(size, () => 1),
          range(size, (i) => (i + 1) % size),
        )
      : world.distGraphCreate([], [], []);
  assertHas(graph, { sources: [previous], destinations: [next] });
});

test('on a grid, the block of a neighbor past the edge is left alone', (world) => {
  const { rank, size } = world;
  using line = world.cartCreate([size]);
  const [below, above] = [rank > 0, rank < size - 1];
  assertHolds(line.neighborAllgather(ints(rank), blank(2)), [
    below ? rank - 1 : -1,
    above ? rank + 1 : -1,
  ]);
  assertHolds(line.neighborAlltoall(ints(10 * rank, 10 * rank + 1), blank(2)), [
    below ? 10 * (rank - 1) + 1 : -1,
    above ? 10 * (rank + 1) : -1,
  ]);
});

test('on a periodic grid, what is sent upwards arrives from below', (world) => {
  const { rank, size } = world;
  const { next, previous } = ring(world);
  using torus = world.cartCreate([size, 1], { periods: [true, true] });
  const counts = [1, 1, 1, 1];
  const shapes = {
    neighborAlltoall: (data) => data,
    neighborAlltoallv: (data) => ({ data, counts }),
    neighborAlltoallw: (data) => ({
      data,
      counts,
      displs: [0, 4, 8, 12],
      types: range(4, () => INT32),
    }),
  };
  const sent = Int32Array.from(range(4, (i) => 10 * rank + i));
  for (const [name, shape] of Object.entries(shapes)) {
    for (const form of FORMS) {
      const received = blank(4);
      collective(torus, name, form, shape(sent), shape(received));
      assertHolds(received, [10 * previous + 1, 10 * next, 10 * rank + 3, 10 * rank + 2]);
    }
  }
});

test('a graph gathers from its neighbors in their order', { minRanks: 4 }, (world) => {
  using graph = world.graphCreate([2, 3, 4, 6], [1, 3, 0, 3, 0, 2]);
  if (graph === null) return;
  assertHolds(graph.neighborAllgather(ints(graph.rank)), [[1, 3], [0], [3], [0, 2]][graph.rank]);
});

for (const form of FORMS) {
  test(`${form} neighborhood collectives follow the edges of a directed graph`, (world) => {
    const { rank } = world;
    const { sources, destinations, graph } = ladder(world);
    const sent = Int32Array.from(destinations, (dest) => 100 * rank + dest);
    const personal = sources.map((source) => 100 * source + rank);
    const ones = (peers: number[]) => ({ counts: peers.map(() => 1) });
    const typed = (peers: number[]) => ({
      ...ones(peers),
      displs: peers.map((_, i) => 4 * i),
      types: peers.map(() => INT32),
    });
    const data = blank(sources.length);
    const check = (name: string, send, recv, expected: number[]): void => {
      data.fill(-1);
      collective(graph, name, form, send, recv);
      assertHolds(data, expected);
    };
    const backwards = { data, ...ones(sources), displs: range(sources.length).reverse() };
    check('neighborAllgather', ints(rank), data, sources);
    check('neighborAllgatherv', ints(rank), backwards, sources.toReversed());
    check('neighborAlltoall', sent, data, personal);
    check(
      'neighborAlltoallv',
      { data: sent, ...ones(destinations) },
      backwards,
      personal.toReversed(),
    );
    check(
      'neighborAlltoallw',
      { data: sent, ...typed(destinations) },
      { data, ...typed(sources) },
      personal,
    );
    graph.free();
  });
}

test("the v forms exchange the neighbors' counts when the receive buffer is left out", (world) => {
  const { sources, graph } = ladder(world);
  const { data, counts } = graph.neighborAllgatherv(new Int32Array(world.rank).fill(world.rank));
  assertHolds(counts, sources);
  assertHolds(
    data,
    sources.flatMap((source) => range(source, () => source)),
  );
  graph.free();
});

test('a neighborhood collective needs room for every neighbor', (world) => {
  using line = world.cartCreate([world.size]);
  assertFails('MPI_ERR_COUNT', () => line.neighborAllgather(ints(1), blank(1)));
  assert.ok(!('neighborAllgather' in world));
});
