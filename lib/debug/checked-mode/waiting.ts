/**
 * What a rank does while it waits. After a while it asks the others for snapshots, which each gives
 * once it is waiting too. Time only decides when to look: a rank that is busy gives no snapshot, and
 * nothing that depends on it is a deadlock.
 */
import { performance } from 'node:perf_hooks';
import type { Expectation } from '../../mpi/awaiting/awaited.js';
import type { Request } from '../../mpi/requests/request.js';
import { knownComm } from '../interception/communicators.js';
import { core, range, worldRank, worldSize } from '../interception/core.js';
import { attendance } from './attendance.js';
import { describeCall, originOfObjectReceive, spellEnvelope, type Call } from './calls.js';
import { findDeadlock } from './deadlocks.js';
import { headersRead, isExpected, isShared, patternsOf, unreceived } from './mailbox.js';
import { channel, onNote, readAll } from './notes.js';
import { activity, operations, peek } from './operations.js';
import { report } from './report.js';
import { headersSent, needMessage } from './transfers.js';
import type { Need, Snapshot } from './wait-graph.js';

export interface Wait {
  readonly call: Call;
  readonly all: boolean;
  needs(): (Need | null)[];
  /** Whether the rank serves its awaited objects while it waits. */
  readonly movesObjects?: boolean;
  readonly finalized?: boolean;
}

const LOOK_INTERVAL_MS = 20;
/** How long a rank waits before it asks or answers, and between its inquiries. */
const PATIENCE_MS = 200;
/** A rank leaves the inquiries to a lower one for this long after it has answered that one. */
const DEFERENCE_MS = 1000;

let nextLook = 0;
let lastActivity = -1;
let waitingSince = 0;
let nextInquiry = 0;
/** The ranks that want a snapshot of this one, and those that owe it one. */
const inquirers = new Set<number>();
const asked = new Set<number>();
const answers = new Map<number, Snapshot>();

export function idsOf(request: Request | null): number[] {
  return request === null ? [] : [request.id, request.secondId].filter((id) => id >= 0);
}

function needOfObjectReceive({ comm, source, tag }: Expectation): Need | null {
  const known = knownComm(comm.id);
  if (known === undefined) return null;
  const from = originOfObjectReceive(comm, source, tag);
  return needMessage(known, describeCall(spellEnvelope(source, tag), known, from), source, tag);
}

export function awaitedNeeds(): (Need | null)[] {
  return core.everythingAwaited().flatMap((awaited) => {
    if (!(awaited instanceof core.Request)) return [needOfObjectReceive(awaited)];
    return awaited.finished ? [null] : idsOf(awaited).map((id) => operations.get(id)?.need ?? null);
  });
}

/**
 * A message may have gone to a receive that nobody has tested. A peek that finds nothing gives up
 * the core of a crowded job, so there is at most one such for each pattern that has a message.
 */
function peekAtReceives(): void {
  const promising = new Set(unreceived().flatMap(patternsOf));
  for (const [id, operation] of operations) {
    const { active, need } = operation;
    if (!active || need?.kind !== 'message' || !promising.has(need.pattern)) continue;
    peek([id]);
    if (operation.need !== null) promising.delete(need.pattern);
  }
}

function takeSnapshot(wait: Wait): Snapshot {
  peekAtReceives();
  const messages = unreceived();
  const available = new Set(messages.flatMap(patternsOf));
  const unlessAvailable = (need: Need | null): Need | null =>
    need?.kind === 'message' && (available.has(need.pattern) || isShared(need.comm)) ? null : need;
  return {
    call: wait.call,
    finalized: wait.finalized ?? false,
    all: wait.all,
    needs: wait.needs().map(unlessAvailable),
    background: wait.movesObjects ? awaitedNeeds().map(unlessAvailable) : [],
    headersSent,
    headersRead,
    ignored: messages
      .filter((header) => !isExpected(header))
      .map(({ call, serial, comm, tag }) => ({ call, serial, comm, tag })),
    ...attendance(),
  };
}

function answer(wait: Wait, now: number): void {
  const snapshot = takeSnapshot(wait);
  for (const rank of inquirers) {
    channel.send(rank, { kind: 'snapshot', snapshot });
    if (rank < worldRank) nextInquiry = Math.max(nextInquiry, now + DEFERENCE_MS);
  }
  inquirers.clear();
}

function inquire(wait: Wait, now: number): void {
  const fault = findDeadlock([takeSnapshot(wait), ...answers.values()]);
  // On a first look the others' part is missing, even if this rank is stuck by itself.
  if (fault !== null && (answers.size > 0 || now - waitingSince > 2 * PATIENCE_MS)) report(fault);
  answers.clear();
  for (const rank of range(worldSize)) {
    if (rank === worldRank || asked.has(rank)) continue;
    asked.add(rank);
    channel.send(rank, { kind: 'inquiry', rank: worldRank });
  }
  // Snapshots of many requests take long, and must leave time for the transfers.
  nextInquiry = now + PATIENCE_MS + 10 * (performance.now() - now);
}

export function lookAround(describe: () => Wait): void {
  readAll();
  const now = performance.now();
  if (activity.count !== lastActivity) {
    [lastActivity, waitingSince] = [activity.count, now];
    // Lower ranks ask first, and so spare the higher ones from asking.
    nextInquiry = now + PATIENCE_MS * (1 + Math.log2(1 + worldRank) / 8);
    answers.clear();
  }
  if (now - waitingSince < PATIENCE_MS / 2) return;
  if (inquirers.size > 0) answer(describe(), now);
  if (now >= nextInquiry) {
    const wait = describe();
    if (wait.finalized) nextInquiry = Infinity;
    else inquire(wait, now);
  }
}

/** Called after each poll of a blocking call that found nothing. */
export function stall(describe: () => Wait): void {
  const now = performance.now();
  if (now < nextLook) return;
  nextLook = now + LOOK_INTERVAL_MS;
  lookAround(describe);
}

onNote('inquiry', ({ rank }) => void inquirers.add(rank));

onNote('snapshot', ({ snapshot }) => {
  asked.delete(snapshot.call.rank);
  answers.set(snapshot.call.rank, snapshot);
});
