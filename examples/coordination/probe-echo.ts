/**
 * Probe and echo: mapping a network in which each node knows only its neighbours. Probes spread
 * from rank 0, and echoes carry what each node has learnt back the way its first probe came.
 * Rank 0 then knows the graph, and sends a text down a spanning tree, so each node gets it once.
 *
 *     mpirun -np 6 node dist/examples/coordination/probe-echo.js
 */
import { init } from 'node-mpi';
import { file, formatTable, onRoot, range, readCommandLine, text } from '../support/index.js';
import { randomGraph, readGraph, spanningTree, type Graph } from './graph.js';
import { Mailbox, mailboxOptions } from './mailbox.js';

/** The neighbours of the nodes that have been heard of. */
type Known = Record<number, number[]>;
type Message =
  { kind: 'probe' } | { kind: 'echo'; known: Known } | { kind: 'text'; text: string; tree: Graph };

const world = init();
const options = readCommandLine(world, {
  summary: 'Finds the topology of a network, then broadcasts along a spanning tree.',
  options: {
    input: file('the graph, an edge (two ranks) on each line, in place of a random one'),
    text: text('what to broadcast', 'Hello, network!'),
    ...mailboxOptions,
  },
});
const { rank, size } = world;
const mailbox = new Mailbox<Message>(world, options);

// The wiring: each rank is told its own neighbours, and the graph is then forgotten.
const neighbours = world.objects.scatter(
  onRoot(world, () =>
    options.input ? readGraph(size, options.input) : randomGraph(size, options.seed),
  ),
  0,
);

/** Every edge carries one message each way: a probe and its echo or, on a cycle, two probes. */
async function explore(): Promise<Known> {
  const parent = rank === 0 ? null : (await mailbox.receive()).source;
  const others = neighbours.filter((neighbour) => neighbour !== parent);
  for (const neighbour of others) mailbox.send(neighbour, { kind: 'probe' });

  const known: Known = { [rank]: neighbours };
  for (let heard = 0; heard < others.length; heard++) {
    const message = await mailbox.receive();
    if (message.kind === 'echo') Object.assign(known, message.known);
  }
  if (parent !== null) mailbox.send(parent, { kind: 'echo', known });
  return known;
}

function announce(known: Known): { text: string; tree: Graph } {
  const graph = range(size).map((node) => known[node]);
  const matrix = graph.map((row) => range(size).map((node) => Number(row.includes(node))));
  const tree = spanningTree(graph);
  const edges = tree.flatMap((children, node) => children.map((child) => `${node}>${child}`));
  console.log(`adjacency matrix\n${formatTable(matrix)}\nspanning tree: ${edges.join(' ')}`);
  return { text: options.text, tree };
}

const known = await explore();
const news = rank === 0 ? announce(known) : await mailbox.expect('text');
console.log(`rank ${rank} has "${news.text}"`);
for (const child of news.tree[rank]) {
  mailbox.send(child, { kind: 'text', text: news.text, tree: news.tree });
}
await mailbox.close();
