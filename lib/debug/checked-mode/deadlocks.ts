/** Words the report on ranks that can never go on. */
import { ANY_TAG } from '../../core/constants.js';
import { nameOf, type Call } from './calls.js';
import { spellRanks, type Fault, type Party } from './report.js';
import { blockers, findStuck, type Need, type Snapshot, type Stuck } from './wait-graph.js';

const MOST_REMARKS = 4;

function spellNeed(need: Need, ranks: readonly number[]): string {
  if (need.kind === 'receiver') return `waits for ${spellRanks(ranks)} to receive`;
  if (need.kind === 'members') return `waits for ${spellRanks(ranks)} to call it too`;
  return `waits for a message from ${ranks.length > 1 ? 'any of ' : ''}${spellRanks(ranks)}`;
}

function abridge(remarks: string[]): string[] {
  const omitted = remarks.splice(MOST_REMARKS).length;
  return omitted > 0 ? [...remarks, `and ${omitted} more`] : remarks;
}

/** The needs of a stuck rank that will never be met, each with the ranks that it waits for. */
function unmet(snapshot: Snapshot, stuck: Stuck): [Need, readonly number[]][] {
  return (snapshot.finalized ? [] : snapshot.needs).flatMap((need) => {
    const ranks = blockers(need, snapshot, stuck);
    return need === null || ranks.length === 0 ? [] : [[need, ranks]];
  });
}

const isSame = (a: Call, b: Call): boolean =>
  a.rank === b.rank && a.text === b.text && a.site === b.site;

function partyOf(snapshot: Snapshot, stuck: Stuck, shown: readonly Call[]): Party {
  const { call } = snapshot;
  const waits = unmet(snapshot, stuck).map(([need, ranks]) =>
    isSame(need.call, call)
      ? spellNeed(need, ranks)
      : `${need.call.text}\n      at ${need.call.site}\n      ${spellNeed(need, ranks)}`,
  );
  const ignored = snapshot.ignored
    .filter((message) => !shown.some((other) => isSame(other, message.call)))
    .map(
      ({ call }) => `has no receive for rank ${call.rank}'s ${call.text}\n      at ${call.site}`,
    );
  return { call, remarks: [...abridge([...new Set(waits)]), ...abridge([...new Set(ignored)])] };
}

interface Cause {
  /** Follows "because". */
  readonly text: string;
  readonly advice: string;
}

/** A message that the waiter would have taken, but for its tag or its communicator. */
function nearMiss(waiter: Snapshot, stuck: Stuck): Cause | undefined {
  for (const [need, ranks] of unmet(waiter, stuck)) {
    if (need.kind !== 'message' || need.call.isOpaque) continue;
    const sent = waiter.ignored.filter(({ call }) => ranks.includes(call.rank) && !call.isOpaque);
    const to = waiter.call.rank;
    const byTag = sent.find(({ comm }) => comm === need.comm);
    if (byTag) {
      return {
        text: `of a tag mismatch: rank ${byTag.call.rank} sends tag ${byTag.tag}, but rank ${to} waits for tag ${need.tag}`,
        advice:
          'Use the same tag on both sides, or ANY_TAG. If both tags are sent, receive them in the order of sending.',
      };
    }
    const byComm = sent.find(({ tag }) => tag === need.tag || need.tag === ANY_TAG);
    if (byComm) {
      return {
        text: `of a communicator mismatch: rank ${byComm.call.rank} sends on another than rank ${to} receives on`,
        advice: 'A message is received only on the communicator that it was sent on.',
      };
    }
  }
  return undefined;
}

function absence(waiter: Snapshot, stuck: Stuck): Cause | undefined {
  for (const [need, ranks] of unmet(waiter, stuck)) {
    const gone = ranks.filter((rank) => stuck.get(rank)?.finalized);
    const others = ranks.filter((rank) => rank !== waiter.call.rank);
    if (gone.length === 0 || (need.kind === 'message' && gone.length < others.length)) continue;
    const ended = `${spellRanks(gone)} ${gone.length === 1 ? 'has' : 'have'} ended without`;
    if (need.kind === 'members' || need.call.isOpaque) {
      const advice = 'Every member of the communicator must make this call.';
      return { text: `${ended} calling ${nameOf(need.call)}`, advice };
    }
    if (need.kind === 'receiver') continue;
    return { text: `${ended} sending`, advice: 'Every receive needs a send that matches it.' };
  }
  return undefined;
}

function diagnose(
  snapshots: readonly Snapshot[],
  stuck: Stuck,
  waiting: Snapshot[],
): Omit<Fault, 'parties'> {
  const waits = waiting.flatMap((snapshot) => unmet(snapshot, stuck));
  const who = spellRanks(waiting.map(({ call }) => call.rank));
  const causes = (find: typeof absence): Cause | undefined =>
    waiting.map((waiter) => find(waiter, stuck)).find(Boolean);
  const [miss, absent] = [causes(nearMiss), causes(absence)];
  const lost = waits.find(
    ([need, [peer]]) => need.kind === 'receiver' && stuck.get(peer)?.finalized,
  );
  if (lost && !lost[0].call.isOpaque) {
    return {
      name: 'unreceived message',
      summary: `rank ${lost[1][0]} has finalized without receiving a message from rank ${lost[0].call.rank}.`,
      advice: 'Every message must be received before the end.',
    };
  }
  const cause = miss ?? absent;
  const because = cause ? `, because ${cause.text}` : '';
  if (absent || [...findStuck(snapshots, true).values()].some(({ finalized }) => !finalized)) {
    return {
      name: 'deadlock',
      summary: `${who} can never go on${because}.`,
      advice: cause?.advice ?? 'No rank that they wait for can go on either.',
    };
  }
  if (waits.every(([need]) => need.kind === 'receiver')) {
    return {
      name: 'unsafe program',
      summary: `${who} can go on only if MPI buffers a send.`,
      advice:
        'That works for small messages and hangs for large ones. Use sendrecv, or post irecv first.',
    };
  }
  return {
    name: 'deadlock or unsafe program',
    summary: `${who} can go on only if MPI lets a call return early${because}.`,
    advice:
      cause?.advice ??
      'A send may wait for its receive, and a collective for every rank. Make the calls match, in one order.',
  };
}

export function findDeadlock(snapshots: readonly Snapshot[]): Fault | null {
  const stuck = findStuck(snapshots, false);
  const ranks = [...stuck.values()].sort((a, b) => a.call.rank - b.call.rank);
  const waiting = ranks.filter(({ finalized }) => !finalized);
  if (waiting.length === 0) return null;
  const waits = waiting.flatMap((snapshot) => unmet(snapshot, stuck));
  const awaited = new Set(waits.flatMap(([, peers]) => peers));
  const shown = waits.map(([need]) => need.call);
  const parties = ranks
    .filter(({ finalized, call }) => !finalized || awaited.has(call.rank))
    .map((snapshot) => partyOf(snapshot, stuck, shown));
  return { ...diagnose(snapshots, stuck, waiting), parties };
}
