/** Writes the job's one report, and ends it. */
import { performance } from 'node:perf_hooks';
import { core, range, sleep, worldRank, worldSize } from '../interception/core.js';
import type { Call } from './calls.js';
import { channel, onNote } from './notes.js';

/** A call that has a part in a fault. */
export interface Party {
  readonly call: Call;
  readonly remarks?: readonly string[];
}

export interface Fault {
  readonly name: string;
  readonly summary: string;
  readonly parties: readonly Party[];
  readonly advice: string;
}

/** Long enough for a claim that another rank made at the same moment to get here. */
const CLAIM_MS = 250;
/** A rank that leaves the report to another ends the job itself if that one has not by then. */
const SILENCE_MS = 10_000;
const MOST_PARTIES = 20;

/** `rank 3`, `ranks 0 and 1`, `ranks 0, 2-7`. */
export function spellRanks(ranks: Iterable<number>): string {
  const sorted = [...new Set(ranks)].sort((a, b) => a - b);
  if (sorted.length <= 2) return `rank${sorted.length === 1 ? '' : 's'} ${sorted.join(' and ')}`;
  const runs: [number, number][] = [];
  for (const rank of sorted) {
    const run = runs.at(-1);
    if (run?.[1] === rank - 1) run[1] = rank;
    else runs.push([rank, rank]);
  }
  return `ranks ${runs.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join(', ')}`;
}

/** A paragraph for each call; ranks that are in the same one share it. */
export function spellParties(parties: readonly Party[]): string {
  const ranksOf = new Map<string, number[]>();
  for (const { call, remarks = [] } of parties) {
    const text = [call.text, ...(call.site ? [`at ${call.site}`] : []), ...remarks].join('\n    ');
    const ranks = ranksOf.get(text) ?? [];
    ranksOf.set(text, ranks);
    ranks.push(call.rank);
  }
  const paragraphs = [...ranksOf].map(([text, ranks]) => `  ${spellRanks(ranks)}: ${text}\n`);
  const omitted = paragraphs.splice(MOST_PARTIES).length;
  return paragraphs.join('') + (omitted > 0 ? `  and ${omitted} more\n` : '');
}

function keepSilent(): never {
  sleep(SILENCE_MS);
  return core.endJob(1);
}

function listenForRivals(outranks: (rank: number) => boolean): void {
  for (let note = channel.poll(false); note !== null; note = channel.poll(false)) {
    if (note.kind === 'claim' && outranks(note.rank)) keepSilent();
  }
}

/** The first rank to find a fault reports it; of those that find one at once, the lowest. */
export function report({ name, summary, parties, advice }: Fault): never {
  listenForRivals(() => true);
  const others = range(worldSize).filter((rank) => rank !== worldRank);
  for (const rank of others) channel.send(rank, { kind: 'claim', rank: worldRank });
  const deadline = performance.now() + (worldRank === 0 ? 0 : CLAIM_MS);
  while (performance.now() < deadline) {
    sleep(1);
    listenForRivals((rank) => rank < worldRank);
  }
  try {
    core.print(`node-mpi check: ${name}: ${summary}\n\n${spellParties(parties)}\n${advice}\n`);
  } catch {
    // The job has to end even if nobody is reading.
  }
  return core.endJob(1);
}

onNote('claim', keepSilent);
