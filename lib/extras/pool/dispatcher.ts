/** Rank 0's side of the pool: gives each free worker a batch of the job whose turn it is. */
import { ANY_SOURCE, waitall, type Intracomm, type Request } from '../../index.js';
import { List } from '../../mpi/awaiting/list.js';
import { sendBatch, sendDismissal } from './delivery.js';
import type { Job, Scheduler, Slice } from './job.js';
import { MANAGER, REPORT_TAG, type Report } from './protocol.js';

export class Dispatcher implements Scheduler {
  readonly ranks: readonly number[];
  private readonly idle: number[];
  private readonly jobs = new Set<Job>();
  private readonly runnable = new List<Job>();
  /** The jobs that only one rank may run, by that rank. They come before the others. */
  private readonly reserved = new Map<number, List<Job>>();
  /** The ranks that may be idle though a job is reserved for them. */
  private readonly claimed = new Set<number>();
  /** The sends of the batches whose reports have not come, by rank. */
  private readonly sending = new Map<number, Request[]>();
  private dismissals: Request[] | null = null;
  private dispatching = false;
  private onSettled: (() => void) | null = null;

  constructor(private readonly comm: Intracomm) {
    // A manager that computes cannot answer, so it works only when it is alone.
    this.ranks = comm.size > 1 ? Array.from({ length: comm.size - 1 }, (_, i) => i + 1) : [MANAGER];
    this.idle = this.ranks.toReversed();
  }

  submit(job: Job): void {
    this.jobs.add(job);
    if (this.dismissals) job.fail(closedError());
    else job.start();
  }

  wake(job: Job): void {
    const queue = this.queueOf(job);
    if (!queue.has(job)) queue.push(job);
    if (job.rank !== null) this.claimed.add(job.rank);
    this.dispatch();
  }

  forget(job: Job): void {
    this.jobs.delete(job);
    this.queueOf(job).remove(job);
    this.notifyIfSettled();
  }

  /** Waits for every call but those of `stream`, and for the batches of these. */
  async drain(): Promise<void> {
    for (const job of this.jobs) if (job.sink.lazy) job.fail(closedError());
    await this.settled();
  }

  /** Drops what has not started, and dismisses the workers. Resolves when all have answered. */
  async close(): Promise<void> {
    await Promise.all([...this.dismiss(), this.settled()]);
  }

  /** As `close`, for when the event loop will not turn again. Reports are received meanwhile. */
  closeBlocking(): void {
    waitall([...this.dismiss(), ...[...this.sending.values()].flat()]);
    // Each look serves the pending receives, and every report has one.
    while (this.comm.iprobe(ANY_SOURCE, REPORT_TAG));
  }

  /** Gives the requests that are complete when the workers have finished. */
  dismiss(): Request[] {
    this.dismissals ??= this.ranks.map((rank) => sendDismissal(this.comm, rank));
    for (const job of this.jobs) job.fail(closedError());
    return this.dismissals;
  }

  private queueOf({ rank }: Job): List<Job> {
    if (rank === null) return this.runnable;
    let queue = this.reserved.get(rank);
    if (!queue) this.reserved.set(rank, (queue = new List<Job>()));
    return queue;
  }

  private dispatch(): void {
    // Reading inputs runs the user's code, which may call the pool.
    if (this.dispatching) return;
    this.dispatching = true;
    while (this.idle.length > 0) {
      if (this.claimed.size > 0) this.assignReserved();
      else if (this.runnable.first) this.assignAny(this.runnable.first);
      else break;
    }
    this.dispatching = false;
  }

  private assignReserved(): void {
    for (const rank of this.claimed) {
      const [job, place] = [this.reserved.get(rank)?.first, this.idle.lastIndexOf(rank)];
      if (!job || place < 0) {
        this.claimed.delete(rank);
        continue;
      }
      this.queueOf(job).remove(job);
      const slice = job.take();
      if (slice) void this.assign(job, slice, this.idle.splice(place, 1)[0]);
    }
  }

  private assignAny(job: Job): void {
    this.runnable.remove(job);
    const slice = job.take();
    if (!slice) return;
    if (!this.runnable.has(job)) this.runnable.push(job);
    void this.assign(job, slice, this.idle.pop() as number);
  }

  private async assign(job: Job, slice: Slice, rank: number): Promise<void> {
    try {
      const sends = sendBatch(this.comm, rank, job.batchOf(slice));
      this.sending.set(rank, sends);
      const { value: report } = await this.comm.objects.irecv<Report>(rank, REPORT_TAG);
      // The report proves that the batch has arrived.
      for (const send of sends) send.wait();
      this.sending.delete(rank);
      job.receive(slice, report, rank);
    } catch (error) {
      job.fail(error);
    }
    this.idle.push(rank);
    if (this.reserved.get(rank)?.first) this.claimed.add(rank);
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
    if (this.jobs.size === 0 && this.idle.length === this.ranks.length) this.onSettled?.();
  }
}

export function closedError(): Error {
  return new Error("The pool has closed: use it only until runPool's function has returned.");
}
