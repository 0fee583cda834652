/** A rank's records as events of Chrome's trace format, one JSON text each. */
import { performance } from 'node:perf_hooks';
import { hashOf, worldRank } from '../interception/core.js';
import { Field, Kind, type Recorder } from './recorder.js';

type Clock = (local: number) => number;

/** Arrows end this far inside their calls, so that rounding leaves them there. */
const NANOSECOND = 1e-6;

/** Both ends number a message by its place among those with the same envelope. */
function arrowIds({ rows, length, texts }: Recorder): Map<number, number> {
  const ends: number[] = [];
  for (let at = 0; at < length * Field.Length; at += Field.Length) {
    if (rows[at + Field.Kind] !== Kind.Call) ends.push(at);
  }
  // Receives match in the order in which they were posted, not that in which they are waited for.
  ends.sort((a, b) => rows[a + Field.End] - rows[b + Field.End]);
  const counts = new Map<string, number>();
  const ids = new Map<number, number>();
  for (const at of ends) {
    const [kind, peer] = [rows[at + Field.Kind] as Kind, rows[at + Field.Peer]];
    const route = kind === Kind.Departure ? `${worldRank} ${peer}` : `${peer} ${worldRank}`;
    const envelope = `${texts[rows[at + Field.Name]]} ${route} ${rows[at + Field.Tag]}`;
    const nth = counts.get(kind + envelope) ?? 0;
    counts.set(kind + envelope, nth + 1);
    ids.set(at, hashOf(`${envelope} ${nth}`));
  }
  return ids;
}

export function* eventsOf(recorder: Recorder, clock: Clock): Generator<string> {
  const { rows, length, texts } = recorder;
  const row = { pid: 1, tid: worldRank + 1 };
  const micros = (local: number): number => Math.round(clock(local) * 1e6) / 1e3;
  const slice = (name: string, cat: string, start: number, end: number, args?: object): string => {
    const ts = micros(start);
    const dur = Math.round((micros(end) - ts) * 1e3) / 1e3;
    return JSON.stringify({ name, cat, ph: 'X', ts, dur, ...row, args });
  };
  yield JSON.stringify({
    name: 'thread_name',
    ph: 'M',
    ...row,
    args: { name: `rank ${worldRank}` },
  });
  yield JSON.stringify({
    name: 'thread_sort_index',
    ph: 'M',
    ...row,
    args: { sort_index: worldRank },
  });

  const measures = performance
    .getEntriesByType('measure')
    .filter(({ startTime }) => startTime >= recorder.began);
  recorder.dropped += measures.splice(recorder.capacity).length;
  for (const { name, startTime, duration } of measures) {
    yield slice(name, 'measure', startTime, startTime + duration);
  }

  const ids = arrowIds(recorder);
  for (let at = 0; at < length * Field.Length; at += Field.Length) {
    const [kind, start, end, name, comm, peer, tag, bytes] = rows.subarray(at, at + Field.Length);
    if (kind === Kind.Call) {
      const envelope = peer < 0 ? null : { peer, tag };
      yield slice(texts[name], 'mpi', start, end, { comm: texts[comm], ...envelope, bytes });
      continue;
    }
    const side =
      kind === Kind.Departure
        ? { ph: 's', ts: micros(start + 2 * NANOSECOND) }
        : { ph: 'f', bp: 'e', ts: micros(start - 2 * NANOSECOND) };
    yield JSON.stringify({ name: 'message', cat: 'mpi', id: ids.get(at), ...side, ...row });
  }
}
