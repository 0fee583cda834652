/**
 * Pairs each receive with the header of the message that it got. MPI keeps the order of messages
 * with one envelope, so the nth such header belongs to the nth receive, counted as they were posted,
 * that got that envelope.
 */
import { performance } from 'node:perf_hooks';
import { ANY_SOURCE, ANY_TAG } from '../../core/constants.js';
import { List, type Linked } from '../../mpi/awaiting/list.js';
import type { Known } from '../interception/communicators.js';
import type { Call } from './calls.js';
import { channel, onNote, readOne, type Header } from './notes.js';
import { postingTime, reportEarlySend } from './ready-sends.js';
import { report } from './report.js';
import { areCompatible, spellSignature, type Signature } from './signatures.js';

/** What a receive can take. */
export interface Room {
  readonly call: Call;
  readonly signature: Signature;
  readonly bytes: number;
}

/** A header follows its message at once. If it is later than this, the program does not wait. */
const HEADER_WAIT_MS = 100;

interface Announced extends Linked<Announced> {
  readonly header: Header;
}

/** The traffic with one envelope. */
class Lane {
  readonly headers = new List<Announced>();
  readonly receives = new List<Receive>();
  /** How many more messages have been announced than have arrived. */
  balance = 0;
}

const lanes = new Map<string, Lane>();
/** By pattern: the receives whose place in a lane is not known yet. */
const posted = new Map<string, List<Receive>>();
/** The communicators on which messages may come without a header, or go unseen. */
const shared = new Set<string>();
let postedSoFar = 0;
/** By sender. */
export const headersRead: Record<number, number> = {};

export const keyOf = (comm: string, source: number, tag: number): string =>
  `${comm} ${source} ${tag}`;

function patternsFor(comm: string, source: number, tag: number): string[] {
  return [
    keyOf(comm, source, tag),
    keyOf(comm, source, ANY_TAG),
    keyOf(comm, ANY_SOURCE, tag),
    keyOf(comm, ANY_SOURCE, ANY_TAG),
  ];
}

/** The patterns of the receives that could take this message. */
export const patternsOf = ({ comm, call, tag }: Header): string[] =>
  patternsFor(comm, call.rank, tag);

function laneFor(key: string): Lane {
  let lane = lanes.get(key);
  if (lane === undefined) lanes.set(key, (lane = new Lane()));
  return lane;
}

function compare(header: Header, room: Room): void {
  const parties = [{ call: header.call }, { call: room.call }];
  const [sender, receiver] = [header.call.rank, room.call.rank];
  if (!areCompatible(header.signature, room.signature, header.bytes)) {
    const [sent, expected] = [header, room].map(({ signature }) => spellSignature(signature));
    report({
      name: 'type mismatch',
      summary: `rank ${sender} sends ${sent}, which rank ${receiver} receives as ${expected}.`,
      parties,
      advice: 'MPI does not convert. Use arrays of one type on both sides.',
    });
  }
  if (header.bytes > room.bytes) {
    report({
      name: 'truncated message',
      summary: `rank ${sender} sends ${header.bytes} bytes, but rank ${receiver} has room for ${room.bytes}.`,
      parties,
      advice: 'Make the receive buffer larger, or probe for the length first.',
    });
  }
}

function pairUp(key: string, lane: Lane): void {
  const { headers, receives } = lane;
  while (headers.first !== null && receives.first !== null) {
    const [announced, receive] = [headers.first, receives.first];
    headers.remove(announced);
    receives.remove(receive);
    receive.header = announced.header;
    if (receive.room === null) continue;
    compare(receive.header, receive.room);
    if ((receive.header.readyAt ?? Infinity) < receive.postedAt)
      reportEarlySend(receive.header, receive.room.call);
  }
  if (lane.balance === 0 && headers.size + receives.size === 0) lanes.delete(key);
}

/** One receive, or one matched probe, from when it is posted. */
export class Receive implements Linked<Receive> {
  previous: Receive | null = null;
  next: Receive | null = null;
  header: Header | null = null;
  /** The world rank and tag of what it got. */
  got: readonly [source: number, tag: number] | null = null;
  readonly postedAt = postingTime();
  readonly #order = postedSoFar++;
  readonly #queue: List<Receive>;
  /** Later receives, whose place in their lane depends on what this one gets. */
  #followers: Receive[] | null = null;

  constructor(
    readonly comm: string,
    readonly pattern: string,
    public room: Room | null,
  ) {
    const queue = posted.get(pattern);
    this.#queue = queue ?? new List();
    if (queue === undefined) posted.set(pattern, this.#queue);
    this.#queue.push(this);
  }

  arrive(source: number, tag: number): void {
    if (shared.has(this.comm)) return this.withdraw();
    this.got = [source, tag];
    const lane = laneFor(keyOf(this.comm, source, tag));
    lane.balance--;
    Receive.#place([this]);
    let deadline: number | undefined;
    while (lane.balance < 0 && !shared.has(this.comm)) {
      if (readOne(true)) continue;
      if (performance.now() > (deadline ??= performance.now() + HEADER_WAIT_MS)) break;
    }
  }

  /** It was cancelled, or has failed. */
  withdraw(): void {
    Receive.#place(this.#leave());
  }

  /** For a matched probe, once its message is received. */
  offer(room: Room): void {
    this.room = room;
    if (this.header !== null) compare(this.header, room);
  }

  #leave(): Receive[] {
    this.#queue.remove(this);
    if (this.#queue.size === 0) posted.delete(this.pattern);
    return this.#followers ?? [];
  }

  /** An earlier receive that may have got a message with the same envelope. */
  #rival(source: number, tag: number): Receive | null {
    if (this.previous !== null || posted.size === 1) return this.previous;
    for (const pattern of patternsFor(this.comm, source, tag)) {
      const first = posted.get(pattern)?.first;
      if (first && first.#order < this.#order) return first;
    }
    return null;
  }

  static #place(arrived: Receive[]): void {
    for (let receive = arrived.pop(); receive; receive = arrived.pop()) {
      const [source, tag] = receive.got as [number, number];
      const rival = receive.#rival(source, tag);
      if (rival !== null) {
        (rival.#followers ??= []).push(receive);
        continue;
      }
      for (const follower of receive.#leave()) arrived.push(follower);
      const key = keyOf(receive.comm, source, tag);
      const lane = laneFor(key);
      lane.receives.push(receive);
      pairUp(key, lane);
    }
  }
}

/** Whether a receive that is still pending could take the message. */
export function isExpected(header: Header): boolean {
  return patternsOf(header).some((pattern) => {
    let receive = posted.get(pattern)?.last;
    while (receive?.got) receive = receive.previous;
    return Boolean(receive);
  });
}

/** The messages that have been sent to this rank, and not been seen to arrive. */
export function unreceived(): Header[] {
  return [...lanes.values()].flatMap(({ headers, balance }) =>
    balance > 0
      ? headers
          .toArray()
          .slice(-balance)
          .map(({ header }) => header)
      : [],
  );
}

export const isShared = (comm: string): boolean => shared.has(comm);

function stopPairing(comm: string): void {
  shared.add(comm);
  for (const key of lanes.keys()) if (key.startsWith(`${comm} `)) lanes.delete(key);
}

export function shareWithNativeCode({ key, members }: Known): void {
  if (shared.has(key)) return;
  stopPairing(key);
  for (const rank of members) channel.send(rank, { kind: 'shared', comm: key });
}

onNote('shared', ({ comm }) => stopPairing(comm));

onNote('header', (header) => {
  const { rank } = header.call;
  headersRead[rank] = (headersRead[rank] ?? 0) + 1;
  if (shared.has(header.comm)) return;
  const key = keyOf(header.comm, rank, header.tag);
  const lane = laneFor(key);
  lane.headers.push({ header, previous: null, next: null });
  if (++lane.balance > 0 && header.readyAt !== null && !isExpected(header)) reportEarlySend(header);
  pairUp(key, lane);
});

onNote('cancelled', ({ header: { comm, call, tag, serial } }) => {
  const key = keyOf(comm, call.rank, tag);
  const lane = laneFor(key);
  const announced = lane.headers.toArray().find(({ header }) => header.serial === serial);
  if (announced) lane.headers.remove(announced);
  lane.balance--;
  pairUp(key, lane);
});
