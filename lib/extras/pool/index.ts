/** `node-mpi/pool`: rank 0 hands tasks to the other ranks as they become free. */
import { Intracomm } from '../../index.js';
import { announcing } from '../announce.js';
import { beforeFinalize, connect } from './core.js';
import { Dispatcher } from './dispatcher.js';
import { checkOptions, POOL_OPTIONS, refuse } from './options.js';
import { TaskPool } from './pool.js';
import { MANAGER } from './protocol.js';
import type { Pool, PoolOptions, Tasks } from './types.js';
import { Worker } from './worker.js';

export { TaskError } from './task-error.js';
export type {
  Completion,
  MapOptions,
  Pool,
  PoolOptions,
  RunOptions,
  StreamOptions,
  TaskInput,
  TaskResult,
  Tasks,
} from './types.js';

function checkArguments(comm: unknown, tasks: Tasks, main: unknown): void {
  if (!(comm instanceof Intracomm)) refuse('runPool', 'comm', 'an Intracomm', comm);
  if (typeof tasks !== 'object' || !tasks) refuse('runPool', 'tasks', 'an object', tasks);
  for (const [name, task] of Object.entries(tasks)) {
    if (typeof task !== 'function') refuse('runPool', `tasks.${name}`, 'a function', task);
  }
  if (typeof main !== 'function') refuse('runPool', 'main', 'a function', main);
}

async function manage<T extends Tasks, Result>(
  comm: Intracomm,
  tasks: T,
  main: (pool: Pool<T>) => Result,
  options: PoolOptions,
): Promise<Awaited<Result>> {
  const dispatcher = new Dispatcher(comm);
  const ownWorker = comm.size === 1 ? new Worker(comm, tasks) : null;
  const ownService = ownWorker?.serve();
  const withdraw = beforeFinalize(() => {
    dispatcher.dismiss();
    ownWorker?.refuseTheRest();
    dispatcher.closeBlocking();
    comm.free();
  });
  const close = async (): Promise<void> => {
    await Promise.all([dispatcher.close(), ownService]);
    withdraw();
    comm.free();
  };
  let result: Awaited<Result>;
  try {
    result = await main(new TaskPool(dispatcher, tasks, options) as Pool<T>);
    await dispatcher.drain();
  } catch (error) {
    // The error must not wait for a task that takes an hour, nor give way to one from closing.
    close().catch(() => {});
    throw error;
  }
  await close();
  return result;
}

async function work(comm: Intracomm, tasks: Tasks): Promise<void> {
  const worker = new Worker(comm, tasks);
  const withdraw = beforeFinalize(() => {
    worker.refuseTheRest();
    comm.free();
  });
  await worker.serve();
  withdraw();
  comm.free();
}

/**
 * Runs `main` on rank 0 while the other ranks run the tasks that it asks for; on a single rank,
 * that rank does both. Collective: every rank of `comm` calls it, with the same tasks. Resolves to
 * `main`'s result on rank 0, and to `null` on the others once they are dismissed.
 */
export async function runPool<T extends Tasks, Result>(
  comm: Intracomm,
  tasks: T,
  main: (pool: Pool<T>) => Result,
  options: PoolOptions = {},
): Promise<Awaited<Result> | null> {
  checkArguments(comm, tasks, main);
  const defaults = checkOptions('runPool', options, POOL_OPTIONS);
  connect(comm);
  const { comm: own, request } = announcing('runPool', () => comm.idup());
  await request;
  if (own.rank === MANAGER) return manage(own, tasks, main, defaults);
  await work(own, tasks);
  return null;
}
