/**
 * Producers and a consumer share a bounded store: a ring of cells on rank 1, reached through the
 * server on rank 0. Rank 2 reads records one by one, and the other ranks write runs of them. The
 * store never makes a caller wait: it answers "full" or "empty", and the caller tries again.
 *
 *     mpirun -np 5 node dist/examples/coordination/record-store.js --form apart
 */
import { init } from 'node-mpi';
import { atLeast, integer, range, readCommandLine } from '../support/index.js';
import { FIRST_CLIENT, procedureOptions, SharedProcedure } from './shared-procedure.js';

type Call = { write: string[] } | 'read';
type Answer = { record: string } | 'written' | 'full' | 'empty';

const CONSUMER = FIRST_CLIENT;

const world = init();
const options = readCommandLine(world, {
  summary: 'Producers and a consumer share a ring of records.',
  ranks: atLeast(CONSUMER + 2),
  options: {
    cells: integer('records that the ring holds', 4, { max: 10_000 }),
    records: integer('records from each producer', 8, { max: 10_000 }),
    ...procedureOptions,
  },
});
const store = new SharedProcedure<Call, Answer>(world, options);

const ring = new Array<string>(options.cells);
let written = 0;
let read = 0;

function answer(call: Call): Answer {
  if (call === 'read') return read === written ? 'empty' : { record: ring[read++ % ring.length] };
  if (written - read + call.write.length > ring.length) return 'full';
  for (const record of call.write) ring[written++ % ring.length] = record;
  return 'written';
}

async function produce(): Promise<void> {
  const records = range(options.records).map((number) => `${world.rank}.${number}`);
  let refusals = 0;
  while (records.length > 0) {
    const run = records.splice(0, store.mailbox.random.integer(1, options.cells));
    while ((await store.call({ write: run })) === 'full') refusals++;
  }
  console.log(`times that producer ${world.rank} found the store full: ${refusals}`);
}

async function consume(): Promise<void> {
  const expected = (world.size - CONSUMER - 1) * options.records;
  const records: string[] = [];
  let refusals = 0;
  // It reads on until the store is empty, so that a record too many would show.
  for (let isEmpty = false; !isEmpty || records.length < expected;) {
    const reply = await store.call('read');
    isEmpty = reply === 'empty';
    if (typeof reply === 'object') records.push(reply.record);
    else refusals++;
  }
  console.log(`times that the consumer found the store empty: ${refusals}`);
  console.log(`the consumer read ${records.join(' ')}`);
}

await store.run(answer, world.rank === CONSUMER ? consume : produce);
