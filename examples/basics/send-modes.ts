/**
 * What each send mode costs: two ranks bounce messages of 1 byte to 1 MiB between them.
 *
 *     mpirun -np 2 node dist/examples/basics/send-modes.js --plot send-modes.svg
 */
import { writeFileSync } from 'node:fs';
import { bsendOverhead, bufferAttach, bufferDetach, init, wtime } from 'node-mpi';
import { exactly, file, formatTable, integer, onRoot } from '../support/index.js';
import { plotCharts, readCommandLine, type Chart } from '../support/index.js';

const world = init();
const { largest, trips, plot } = readCommandLine(world, {
  summary: 'Measures the latency and bandwidth of the send modes.',
  ranks: exactly(2),
  options: {
    largest: integer('bytes in the largest message', 2 ** 20, { max: 2 ** 28 }),
    trips: integer('round trips for each mode and size', 500),
    plot: file('where to draw the results, as SVG'),
  },
});
const peer = 1 - world.rank;

type Send = (message: Uint8Array) => void;

const modes: Record<string, Send> = {
  standard: (message) => world.send(message, peer), // MPI chooses whether to wait or to copy
  synchronous: (message) => world.ssend(message, peer), // waits for the receive to start
  buffered: (message) => world.bsend(message, peer), // copies to the attached buffer
  ready: (message) => world.rsend(message, peer), // the receive must be posted already
  nonblocking: (message) => world.isend(message, peer).wait(),
};

/** The microseconds that a message takes one way. */
function pingPong(send: Send, bytes: number): number {
  const outbox = new Uint8Array(bytes);
  const inbox = new Uint8Array(bytes);
  // A rank posts each receive before the send that provokes its message, as ready mode demands.
  let incoming = world.irecv(inbox, peer);
  world.barrier();
  const start = wtime();
  for (let trip = 1; trip <= trips; trip++) {
    if (world.rank === 0) send(outbox);
    incoming.wait();
    if (trip < trips) incoming = world.irecv(inbox, peer);
    if (world.rank === 1) send(outbox);
  }
  return ((wtime() - start) * 1e6) / (2 * trips);
}

const xs: number[] = [];
for (let bytes = 1; bytes <= largest; bytes *= 4) xs.push(bytes);
const latency: Chart = { title: 'One-way time (microseconds)', xLabel: 'bytes', xs, lines: {} };
const bandwidth: Chart = { title: 'Bandwidth (MB/s)', xLabel: 'bytes', xs, lines: {} };

// Room for two messages: MPI may not yet have noticed that the one before has left.
bufferAttach(new Uint8Array(2 * (largest + bsendOverhead())));
for (const [mode, send] of Object.entries(modes)) {
  for (let warmUp = 0; warmUp < 10; warmUp++) pingPong(send, 1);
  latency.lines[mode] = xs.map((bytes) => pingPong(send, bytes));
  bandwidth.lines[mode] = xs.map((bytes, i) => bytes / latency.lines[mode][i]);
}
bufferDetach();

onRoot(world, () => {
  for (const { title, lines } of [latency, bandwidth]) {
    const columns = Object.values(lines);
    const rows = xs.map((bytes, i) => [
      bytes,
      ...columns.map((ys) => Number(ys[i].toPrecision(3))),
    ]);
    console.log(`${title}\n${formatTable([['bytes', ...Object.keys(lines)], ...rows])}`);
  }
  if (plot) writeFileSync(plot, plotCharts([latency, bandwidth]));
});
