/** Rank 0's side of the pool: gives each free worker a batch of the job whose turn it is. */
import type { Intracomm } from '../../index.js';
import { List } from '../../mpi/awaiting/list.js';
import type { Job, Scheduler, Slice } from './job.js';
import { BATCH_TAG, MANAGER, REPORT_TAG, type Batch, type Report } from './protocol.js';

export class Dispatcher implements Scheduler {
  readonly workers: number;
  private readonly ranks: readonly number[];
  private readonly idle: number[];
  private readonly jobs = new Set<Job>();
  private readonly runnable = new List<Job>();
  private dispatching = false;
  private closed = false;
  private onSettled: (() => void) | null = null;

  constructor(private readonly comm: Intracomm) {
    // A manager that computes cannot answer, so it works only when it is alone.
    this.workers = Math.max(1, comm.size - 1);
    this.ranks = Array.from({ length: this.workers }, (_, i) => (comm.size > 1 ? i + 1 : MANAGER));
    this.idle = this.ranks.toReversed();
  }

  submit(job: Job): void {
    this.jobs.add(job);
    if (this.closed) job.fail(closedError());
    else job.start();
  }

  wake(job: Job): void {
    if (!this.runnable.has(job)) this.runnable.push(job);
    this.dispatch();
  }

  forget(job: Job): void {
    this.jobs.delete(job);
    this.runnable.remove(job);
    this.notifyIfSettled();
  }

  /** Waits for every call of `run` and `map`, and for the batches of any other. */
  async drain(): Promise<void> {
    for (const job of this.jobs) if (job.sink.lazy) job.fail(closedError());
    await this.settled();
  }

  /** Drops what has not started, and dismisses the workers. Resolves when all have answered. */
  async close(): Promise<void> {
    this.closed = true;
    for (const job of this.jobs) job.fail(closedError());
    const dismissals = this.ranks.map((rank) => this.comm.objects.isend(null, rank, BATCH_TAG));
    await Promise.all([...dismissals, this.settled()]);
  }

  private dispatch(): void {
    // Reading inputs runs the user's code, which may call the pool.
    if (this.dispatching) return;
    this.dispatching = true;
    for (let job = this.runnable.first; job && this.idle.length > 0; job = this.runnable.first) {
      this.runnable.remove(job);
      const slice = job.take();
      if (!slice) continue;
      if (!this.runnable.has(job)) this.runnable.push(job);
      void this.assign(job, slice, this.idle.pop() as number);
    }
    this.dispatching = false;
  }

  private async assign(job: Job, slice: Slice, rank: number): Promise<void> {
    const { objects } = this.comm;
    const batch: Batch = { task: job.task, inputs: slice.inputs, divisible: job.divisible };
    try {
      const sent = objects.isend(batch, rank, BATCH_TAG);
      const { value: report } = await objects.irecv<Report>(rank, REPORT_TAG);
      // The report proves that the batch has arrived.
      sent.wait();
      job.receive(slice, report, rank);
    } catch (error) {
      job.fail(error);
    }
    this.idle.push(rank);
    this.dispatch();
    this.notifyIfSettled();
  }

  private settled(): Promise<void> {
    return new Promise((resolve) => {
      this.onSettled = resolve;
      this.notifyIfSettled();
    });
  }

  private notifyIfSettled(): void {
    if (this.jobs.size === 0 && this.idle.length === this.workers) this.onSettled?.();
  }
}

export function closedError(): Error {
  return new Error("The pool has closed: use it only until runPool's function has returned.");
}
