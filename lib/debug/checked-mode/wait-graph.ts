/**
 * Finds the ranks that can never go on, from snapshots taken at different times. It is enough that
 * each of them waits only for the others, and that every header between them has been read: whichever
 * went on first would have needed another to go on before it.
 */
import type { Call } from './calls.js';
import { spellRanks, type Fault, type Party } from './report.js';

interface NeedOf<Kind> {
  readonly kind: Kind;
  readonly call: Call;
  readonly ranks: readonly number[];
  /** Whether a library may let it complete without those ranks. */
  readonly mayReturnEarly?: boolean;
}

export type Need =
  /** A message from any of the ranks. */
  | (NeedOf<'message'> & { readonly comm: string; readonly pattern: string })
  | (NeedOf<'receiver'> & { readonly serial: number })
  /** That all of the ranks come to the `index`th collective on `comm`. */
  | (NeedOf<'members'> & { readonly comm: string; readonly index: number });

/** A rank that is waiting, and can do nothing else until that ends. */
export interface Snapshot {
  readonly call: Call;
  readonly finalized: boolean;
  /** Whether it waits for all of its needs, or for any. `null` is one that is met, or unknown. */
  readonly all: boolean;
  readonly needs: readonly (Need | null)[];
  /** Any of these being met lets the rank send something. */
  readonly background: readonly (Need | null)[];
  readonly headersSent: Record<number, number>;
  readonly headersRead: Record<number, number>;
  /** The messages sent to it that no posted receive can take. */
  readonly ignored: readonly { readonly call: Call; readonly serial: number }[];
  /** How many collectives it has come to on each communicator, unless it freed that long ago. */
  readonly entered: Record<string, number>;
  readonly hasForgotten: boolean;
}

type Stuck = Map<number, Snapshot>;

const MOST_REMARKS = 4;

/** The stuck ranks that keep a need of `waiter` from being met; none if it may yet be. */
function blockers(need: Need | null, waiter: Snapshot, stuck: Stuck): readonly number[] {
  if (need === null) return [];
  const { rank } = waiter.call;
  if (need.kind === 'message') {
    const isSilent = (peer: number): boolean =>
      stuck.has(peer) && stuck.get(peer)?.headersSent[rank] === waiter.headersRead[peer];
    return need.ranks.every(isSilent) ? need.ranks : [];
  }
  return need.ranks.filter((peer) => {
    const other = stuck.get(peer);
    if (other === undefined) return false;
    if (need.kind === 'receiver') {
      return other.ignored.some(({ call, serial }) => call.rank === rank && serial === need.serial);
    }
    return (other.entered[need.comm] ?? (other.hasForgotten ? Infinity : 0)) <= need.index;
  });
}

/** With `lenient`, as if the library buffered every send and no collective synchronized. */
function findStuck(snapshots: readonly Snapshot[], lenient: boolean): Stuck {
  const stuck: Stuck = new Map(snapshots.map((snapshot) => [snapshot.call.rank, snapshot]));
  for (let size = Infinity; stuck.size < size;) {
    size = stuck.size;
    for (const [rank, snapshot] of stuck) {
      const { finalized, all, needs, background } = snapshot;
      const mayBeMet = (need: Need | null): boolean =>
        (lenient && need?.mayReturnEarly) || blockers(need, snapshot, stuck).length === 0;
      const mayGoOn = all || needs.length === 0 ? needs.every(mayBeMet) : needs.some(mayBeMet);
      if (!finalized && (mayGoOn || background.some(mayBeMet))) stuck.delete(rank);
    }
  }
  return stuck;
}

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
  return { call, remarks: [...abridge(waits), ...abridge(ignored)] };
}

function diagnose(
  snapshots: readonly Snapshot[],
  stuck: Stuck,
  waiting: Snapshot[],
): Omit<Fault, 'parties'> {
  const waits = waiting.flatMap((snapshot) => unmet(snapshot, stuck));
  const who = spellRanks(waiting.map(({ call }) => call.rank));
  const lost = waits.find(
    ([need, [peer]]) => need.kind === 'receiver' && stuck.get(peer)?.finalized,
  );
  if (lost) {
    return {
      name: 'unreceived message',
      summary: `rank ${lost[1][0]} has finalized without receiving a message from rank ${lost[0].call.rank}.`,
      advice: 'Every message must be received before the end.',
    };
  }
  if ([...findStuck(snapshots, true).values()].some(({ finalized }) => !finalized)) {
    return {
      name: 'deadlock',
      summary: `${who} can never go on.`,
      advice: 'No rank that they wait for can go on either.',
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
    summary: `${who} can go on only if MPI lets a call return early.`,
    advice:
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
