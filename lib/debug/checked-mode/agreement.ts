/**
 * Each member of a collective tells the first member what it has passed, and that one compares.
 * Before a blocking collective they wait for its word, so a rank only enters a call that cannot be
 * polled once all the others are sure to enter it too.
 */
import { worldRank } from '../interception/core.js';
import { attend } from './attendance.js';
import { Consensus, type Terms } from './mismatch.js';
import { channel, onNote, readOne, type Entry } from './notes.js';
import { activity, peekUnobserved } from './operations.js';
import type { Need } from './wait-graph.js';
import { stall, type Wait } from './waiting.js';

/** Ranks that make collective calls together. */
export interface Team {
  readonly key: string;
  readonly members: readonly number[];
}

interface Round {
  readonly consensus: Consensus;
  readonly waiting: number[];
}

/** At a first member: the collectives that not all have come to yet. */
const rounds = new Map<string, Round>();
let mayProceed = false;

function collect({ comm, index, size, blocking, terms }: Entry): void {
  const key = `${comm} ${index}`;
  let round = rounds.get(key);
  if (round === undefined) rounds.set(key, (round = { consensus: new Consensus(), waiting: [] }));
  const { consensus, waiting } = round;
  consensus.add(terms);
  if (blocking) waiting.push(terms.call.rank);
  if (consensus.terms.length < size) return;
  consensus.checkShares();
  rounds.delete(key);
  for (const rank of waiting) {
    if (rank === worldRank) mayProceed = true;
    else channel.send(rank, { kind: 'proceed' });
  }
}

/** The calls of each collective that some members have started, and others have not. */
export function incompleteRounds(): (readonly Terms[])[] {
  return [...rounds.values()].map(({ consensus }) => consensus.terms);
}

/** Returns what it takes for the collective to complete. */
export function announce(
  { key, members }: Team,
  terms: Terms,
  blocking = false,
): Need & { index: number } {
  activity.count++;
  const index = attend(key);
  const entry: Entry = { kind: 'entry', comm: key, index, size: members.length, blocking, terms };
  if (members[0] === worldRank) collect(entry);
  else channel.send(members[0], entry);
  return { kind: 'members', call: terms.call, ranks: members, comm: key, index };
}

/** Waits until every member has called it with terms that agree. Returns the collective's index. */
export function agree(
  team: Team,
  terms: Terms,
  how: { mayReturnEarly?: boolean; finalized?: boolean } = {},
): number {
  mayProceed = false;
  const need = announce(team, terms, true);
  const { mayReturnEarly, finalized } = how;
  const wait = (): Wait => ({
    call: terms.call,
    all: true,
    finalized,
    needs: () => [{ ...need, mayReturnEarly }],
  });
  while (!mayProceed) if (!readOne(true)) stall(wait);
  activity.count++;
  peekUnobserved();
  return need.index;
}

onNote('entry', collect);
onNote('proceed', () => void (mayProceed = true));
