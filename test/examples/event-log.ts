/** Reads what the coordination examples print under `--log`. */
import assert from 'node:assert/strict';
import type { Intracomm } from 'node-mpi';
import { runExample } from './run-example.js';

/** `what` is the text of the event, such as 'sends grant'. Its fields follow. */
export interface LoggedEvent {
  rank: number;
  what: string;
  // Each kind of event has only some of these.
  to: number;
  user: number;
  stamp: number;
  subtotal: number;
  amounts: number[];
  input: 'read' | { write: string[] };
  output: unknown;
}

export interface Run {
  lines: string[];
  events: LoggedEvent[];
}

function parseEvent(line: string): LoggedEvent[] {
  const match = /^ *[\d.]+ ms {2}rank (\d+) (.*)$/.exec(line);
  if (!match) return [];
  const [what, ...fields] = match[2].split(/ (?=\w+=)/);
  const entries = fields.map((field) => field.split('=')).map(([k, v]) => [k, JSON.parse(v)]);
  return [{ ...Object.fromEntries(entries), rank: Number(match[1]), what }];
}

/** Runs an example without delays, then under the random delays of two seeds. */
export async function* underDelays(world: Intracomm, command: string): AsyncGenerator<Run> {
  for (const [seed, delay] of [0, 2, 4].entries()) {
    const options = `--log --seed ${10 * world.size + seed} --delay ${delay}`;
    const lines = await runExample(world, `coordination/${command} ${options}`);
    yield { lines, events: lines.flatMap(parseEvent) };
  }
}

export function only(events: LoggedEvent[], ...whats: string[]): LoggedEvent[] {
  return events.filter(({ what }) => whats.includes(what));
}

/** How many messages of each kind were sent. */
export function countMessages(events: LoggedEvent[]): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const { what } of events) {
    const [verb, kind] = what.split(' ');
    if (verb === 'sends') counts[kind] = (counts[kind] ?? 0) + 1;
  }
  return counts;
}

/** Checks that there are `turns` turns, and that each ends before the next begins. */
export function assertOneAtATime(events: LoggedEvent[], turns: number): void {
  const steps = only(events, 'enters', 'leaves').map(({ rank, what }) => `${rank} ${what}`);
  const serial = only(events, 'enters').flatMap(({ rank }) => [`${rank} enters`, `${rank} leaves`]);
  assert.deepEqual(steps, serial);
  assert.equal(steps.length, 2 * turns);
}
