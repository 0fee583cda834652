/**
 * A semaphore without a server. Every P and V is broadcast with a Lamport time stamp, and every
 * rank serves them in the same order, by stamp and then rank, on its own copy of the semaphore.
 * An operation is served once all ranks have been heard from later: no earlier one can still come.
 *
 *     mpirun -np 3 node dist/examples/coordination/semaphore.js --log
 */
import { init } from 'node-mpi';
import { range, readCommandLine } from '../support/index.js';
import { Mailbox } from './mailbox.js';
import { SharedTotal, totalOptions, type Lock } from './shared-total.js';

interface Message {
  kind: 'P' | 'V' | 'ack' | 'done' | 'bye';
  stamp: number;
}

const world = init();
const options = readCommandLine(world, {
  summary: 'All ranks add to one file, guarded by a distributed semaphore.',
  options: totalOptions,
});
const total = new SharedTotal(world, world.size, options);
const mailbox = new Mailbox<Message>(world, options);

let clock = 0;
let enter = () => {};

function broadcast(kind: Message['kind']): void {
  clock++;
  for (const rank of range(world.size)) mailbox.send(rank, { kind, stamp: clock });
}

const semaphore: Lock = {
  acquire() {
    broadcast('P');
    return new Promise((resolve) => (enter = resolve));
  },
  release: () => broadcast('V'),
};

/** Keeps this rank's copy of the semaphore, also while the rank holds it or waits for it. */
async function keepSemaphore(): Promise<void> {
  const lastHeard = range(world.size).fill(0);
  const unsettled: (Message & { source: number })[] = [];
  const blocked: number[] = [];
  let value = 1;
  let working = world.size;

  for (let talking = world.size; talking > 0;) {
    const message = await mailbox.receive();
    clock = Math.max(clock, message.stamp) + 1;
    lastHeard[message.source] = message.stamp;
    if (message.kind === 'P' || message.kind === 'V') {
      unsettled.push(message);
      unsettled.sort((a, b) => a.stamp - b.stamp || a.source - b.source);
      broadcast('ack');
    }
    // A rank that is done must still acknowledge the others. Its last word comes when all are.
    if (message.kind === 'done' && --working === 0) broadcast('bye');
    if (message.kind === 'bye') talking--;

    while (unsettled.length > 0 && unsettled[0].stamp < Math.min(...lastHeard)) {
      const [{ kind, source }] = unsettled.splice(0, 1);
      if (kind === 'P') blocked.push(source);
      else value++;
      for (; value > 0 && blocked.length > 0; value--) {
        if (blocked.shift() === world.rank) enter();
      }
    }
  }
}

async function work(): Promise<void> {
  await total.addAll(semaphore, mailbox);
  broadcast('done');
}

await Promise.all([work(), keepSemaphore()]);
await mailbox.close();
total.report();
