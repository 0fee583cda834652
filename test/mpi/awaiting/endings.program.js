// Ends in the way that the argument names, after something has been awaited long enough to doze.
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, Worker } from 'node:worker_threads';
import { finalize, init } from 'node-mpi';

const codeOf = (promise) => promise.catch((error) => error.code ?? error.name);

async function awaitInManyWays() {
  const world = init();
  const inbox = new Int32Array(1);
  // Not awaited here: only the poller keeps the process alive until it arrives.
  const arrival = world.irecv(inbox, 0, 1).then(async () => {
    const signal = AbortSignal.timeout(10);
    const aborted = await world.objects.irecv(0, 2, { signal }).catch(({ name }) => name);
    console.log(inbox[0], aborted);
  });
  setTimeout(() => world.send(Int32Array.of(7), 0, 1), 30).unref();
  return arrival;
}

async function finalizeWhileAwaiting() {
  const world = init();
  const pending = [world.irecv(new Int32Array(1), 0, 1).done(), world.objects.irecv(0, 2)];
  world.barrier();
  pending.push(world.objects.irecv(0, 3));
  await sleep(20);
  pending.push(world.objects.ibcast('finished', 0));
  finalize();
  console.log(...(await Promise.all(pending.map(codeOf))));
}

const ending = process.argv[2];
if (ending === 'finalize') void finalizeWhileAwaiting();
else if (ending === 'worker' && isMainThread) new Worker(new URL(import.meta.url));
else void awaitInManyWays();
