/** Tracing. The core loads this bundle only when `NODE_MPI_TRACE` is set. */
import { performance } from 'node:perf_hooks';
import type { Internals } from '../../mpi/environment/internals.js';
import type { ToolSettings } from '../../mpi/environment/debug-tools.js';
import { Channel } from '../interception/channel.js';
import { trackCommunicators } from '../interception/communicators.js';
import { connect, core, worldRank } from '../interception/core.js';
import { outer } from '../interception/outermost.js';
import { traceCalls } from './calls.js';
import { interpolate, readClock } from './clock.js';
import { batchesOf, handOver, writeTrace } from './collect.js';
import { eventsOf } from './events.js';
import { Recorder } from './recorder.js';
import { summarize } from './summary.js';

/** A spawned job has its parent's variables, and must not write over its parent's file. */
function ownPath(path: string): string {
  return core.getParent() === null ? path : path.replace(/json$/, `${process.pid}.json`);
}

export function install(internals: Internals, settings: ToolSettings): () => void {
  connect(internals);
  const path = ownPath(settings.trace as string);
  const channel = new Channel<unknown>();
  const zero = performance.now();
  const first = readClock(channel, zero);
  let made = 0;
  trackCommunicators({
    label: () => `${outer?.name ?? core.context.call} #${++made}`,
    named: (name) => name,
  });
  const recorder = new Recorder();
  traceCalls(recorder);
  let ended = 0;
  core.onFinalize(() => (ended = performance.now()));

  return () => {
    const events = eventsOf(recorder, interpolate(first, readClock(channel, zero)));
    const batches = batchesOf(events, () => ({
      totals: [...recorder.totals],
      milliseconds: ended - recorder.began,
      dropped: recorder.dropped,
    }));
    if (worldRank === 0) core.print(summarize(path, writeTrace(channel, batches, path)));
    else handOver(channel, batches);
    channel.close();
  };
}
