/** A rank that runs tasks. */
import { performance } from 'node:perf_hooks';
import type { Intracomm } from '../../index.js';
import {
  BATCH_BYTES,
  BATCH_MS,
  BATCH_TAG,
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

async function runBatch(tasks: Tasks, { task, inputs, divisible }: Batch): Promise<Report> {
  const start = performance.now();
  const report: Report = { results: [], failure: null, milliseconds: 0 };
  let bytes = 0;
  try {
    if (!Object.hasOwn(tasks, task)) throw new TypeError('This rank was not given that task.');
    for (const input of inputs) {
      const returned = tasks[task](unwrap(input) as never);
      const result = wrap(isThenable(returned) ? await returned : returned, 'its result');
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

/** Runs the batches that the manager sends, until it says that there are no more. */
export async function serve(comm: Intracomm, tasks: Tasks): Promise<void> {
  for await (const { value: batch } of comm.objects.messages<Batch | null>({
    source: MANAGER,
    tag: BATCH_TAG,
  })) {
    if (batch === null) return;
    await comm.objects.isend(await runBatch(tasks, batch), MANAGER, REPORT_TAG);
  }
}
