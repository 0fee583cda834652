/** A rank that runs tasks. */
import { performance } from 'node:perf_hooks';
import type { Intracomm, Request } from '../../index.js';
import { Door } from './delivery.js';
import {
  BATCH_BYTES,
  BATCH_MS,
  bytesIn,
  MANAGER,
  REPORT_TAG,
  unwrap,
  wrap,
  type Batch,
  type Report,
} from './protocol.js';
import { toFailure } from './task-error.js';
import type { Tasks } from './types.js';

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null)?.then === 'function';
}

async function runBatch(tasks: Tasks, batch: Batch): Promise<Report> {
  const { task, inputs, divisible, trimViews } = batch;
  const start = performance.now();
  const report: Report = { results: [], failure: null, milliseconds: 0 };
  let bytes = 0;
  try {
    if (!Object.hasOwn(tasks, task)) throw new TypeError('This rank was not given that task.');
    for (const input of inputs) {
      const returned = tasks[task](unwrap(input) as never);
      const value = isThenable(returned) ? await returned : returned;
      const result = wrap(value, 'its result', trimViews);
      report.results.push(result);
      bytes += bytesIn(result);
      report.milliseconds = performance.now() - start;
      if (divisible && (report.milliseconds > 2 * BATCH_MS || bytes > BATCH_BYTES)) break;
    }
  } catch (error) {
    report.failure = toFailure(error);
  }
  return report;
}

export class Worker {
  private readonly door: Door;
  private owesReport = false;
  private reporting: Request | null = null;
  private dismissed = false;

  constructor(
    private readonly comm: Intracomm,
    private readonly tasks: Tasks,
  ) {
    this.door = new Door(comm);
  }

  /** Runs the batches that the manager sends, until it says that there are no more. */
  async serve(): Promise<void> {
    while (!this.dismissed) {
      const { bytes } = await this.door.expect();
      const batch = this.dismissed ? null : this.take(bytes);
      if (!batch) continue;
      const report = await runBatch(this.tasks, batch);
      if (!this.dismissed) await this.send(report);
    }
  }

  /** For a rank that is ending: fails each batch until it is dismissed, so that no call hangs. */
  refuseTheRest(): void {
    const error = new Error('The rank has exited, or finalized MPI, while it served the pool.');
    const report: Report = { results: [], failure: toFailure(error), milliseconds: 0 };
    this.reporting?.wait();
    while (!this.dismissed) {
      if (this.owesReport) this.send(report).wait();
      this.take(this.door.expect().wait().bytes);
    }
  }

  private take(bytes: number): Batch | null | undefined {
    const batch = this.door.take(bytes);
    this.dismissed = batch === null;
    this.owesReport = Boolean(batch);
    return batch;
  }

  private send(report: Report): Request {
    this.owesReport = false;
    return (this.reporting = this.comm.objects.isend(report, MANAGER, REPORT_TAG));
  }
}
