/** Undirected graphs, for probe-echo.ts. */
import { lineError, Random, range, readRows, UsageError } from '../support/index.js';

/** The neighbours of each node. */
export type Graph = number[][];

function fromEdges(nodes: number, edges: number[][]): Graph {
  const neighbours = range(nodes).map(() => new Set<number>());
  for (const [a, b] of edges.filter(([from, to]) => from !== to)) {
    neighbours[a].add(b);
    neighbours[b].add(a);
  }
  return neighbours.map((set) => [...set].sort((a, b) => a - b));
}

/** A ring, with some random edges across it. */
export function randomGraph(nodes: number, seed: number): Graph {
  const random = new Random(seed);
  const ring = range(nodes).map((node) => [node, (node + 1) % nodes]);
  const chords = range(nodes >> 1).map(() => [...random.integers(2, 0, nodes - 1)]);
  return fromEdges(nodes, [...ring, ...chords]);
}

/** A connected graph from a file with the two ends of an edge on each line. */
export function readGraph(nodes: number, path: string): Graph {
  const edges = readRows(path, '1234.5').map(({ line, values }) => {
    const isNode = (value: number) => Number.isInteger(value) && value >= 0 && value < nodes;
    if (values.length === 2 && values.every(isNode)) return values;
    throw lineError(path, line, `an edge is two ranks from 0 to ${nodes - 1}`);
  });
  const graph = fromEdges(nodes, edges);
  const reached = new Set([0, ...spanningTree(graph).flat()]);
  const lost = range(nodes).find((node) => !reached.has(node));
  if (lost !== undefined)
    throw new UsageError(`${path}: no path leads from rank 0 to rank ${lost}`);
  return graph;
}

/** The children of each node in a tree of shortest paths from node 0. */
export function spanningTree(graph: Graph): Graph {
  const children: Graph = graph.map(() => []);
  const reached = new Set([0]);
  // A set's iterator also visits what is added meanwhile, which makes it a queue.
  for (const node of reached) {
    children[node] = graph[node].filter((neighbour) => !reached.has(neighbour));
    for (const child of children[node]) reached.add(child);
  }
  return children;
}
