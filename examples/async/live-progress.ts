/**
 * A job that can be watched from a browser. Every rank estimates π by throwing darts, and rank 0
 * also serves the progress of all over HTTP. Nothing blocks: each rank computes in short slices and
 * awaits in between, which is when requests are answered and reports are read.
 *
 *     mpirun -np 4 node dist/examples/async/live-progress.js
 */
import { once } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { init } from 'node-mpi';
import { integer, Random, readCommandLine, real, refuse, seedOption } from '../support/index.js';
import { progressServer, summarize, type Tally } from './progress-server.js';

const SLICE = 100_000;
const REPORT_MS = 100;
const REPORT_TAG = 1;

const world = init();
const { darts, port, linger, seed } = readCommandLine(world, {
  summary: 'Estimates π, and shows its progress at http://127.0.0.1:PORT.',
  options: {
    darts: integer('darts for each rank', 500_000_000, { max: 1e15 }),
    port: integer('port to listen on; 0 picks a free one', 0, { min: 0, max: 65535 }),
    linger: real('seconds to go on serving after the end', 0, { min: 0 }),
    seed: seedOption,
  },
});

async function throwDarts(): Promise<void> {
  const random = new Random(seed, world.rank);
  const tally: Tally = { thrown: 0, hits: 0 };
  let reportedAt = -Infinity;
  while (tally.thrown < darts) {
    const slice = Math.min(SLICE, darts - tally.thrown);
    for (let i = 0; i < slice; i++) if (random.next() ** 2 + random.next() ** 2 < 1) tally.hits++;
    tally.thrown += slice;
    if (tally.thrown === darts || performance.now() - reportedAt >= REPORT_MS) {
      reportedAt = performance.now();
      await world.objects.isend(tally, 0, REPORT_TAG);
    }
    await nextTurn();
  }
}

async function readReports(tallies: Tally[]): Promise<void> {
  for await (const { value, source } of world.objects.messages<Tally>({ tag: REPORT_TAG })) {
    tallies[source] = value;
    if (tallies.every(({ thrown }) => thrown === darts)) return;
  }
}

const tallies = Array.from({ length: world.size }, (): Tally => ({ thrown: 0, hits: 0 }));
const server = world.rank === 0 ? progressServer(() => summarize(tallies, darts)) : null;
let problem: string | null = null;
if (server) {
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: Error) => {
    problem = error.message;
  });
}
problem = await world.objects.ibcast<string | null>(problem, 0);
if (problem !== null) refuse(world, problem);

if (server) {
  console.log(`Watch at http://127.0.0.1:${(server.address() as { port: number }).port}/`);
  await Promise.all([throwDarts(), readReports(tallies)]);
  console.log(`π ≈ ${summarize(tallies, darts).pi} from ${darts * world.size} darts`);
  await sleep(1000 * linger);
  server.close();
  server.closeAllConnections();
} else {
  await throwDarts();
}
