/** What the ranks' checkers tell each other. Ranks in these notes are ranks in the world. */
import { Channel } from '../interception/channel.js';
import type { Call } from './calls.js';
import type { Terms } from './mismatch.js';
import type { Signature } from './signatures.js';
import type { Snapshot } from './wait-graph.js';

/** Follows every message of the program, to tell its receiver what MPI does not. */
export interface Header {
  readonly kind: 'header';
  readonly call: Call;
  readonly comm: string;
  readonly tag: number;
  /** Its number among the messages from this sender to this receiver. */
  readonly serial: number;
  readonly bytes: number;
  readonly signature: Signature;
  /** Of a ready send: a time by which it had been started. */
  readonly readyAt: number | null;
}

/** Tells the first member of a communicator that a rank has come to its `index`th collective. */
export interface Entry {
  readonly kind: 'entry';
  readonly comm: string;
  readonly index: number;
  readonly size: number;
  readonly blocking: boolean;
  readonly terms: Terms;
}

export type Note =
  | Header
  | Entry
  | { readonly kind: 'cancelled'; readonly header: Header }
  /** All have come to the blocking collective, and agree. */
  | { readonly kind: 'proceed' }
  | { readonly kind: 'inquiry'; readonly rank: number }
  | { readonly kind: 'snapshot'; readonly snapshot: Snapshot }
  /** Native code may now send and receive on this communicator, unseen. */
  | { readonly kind: 'shared'; readonly comm: string }
  | { readonly kind: 'leaks'; readonly calls: readonly Call[] }
  /** The rank has found a fault, and means to report it. */
  | { readonly kind: 'claim'; readonly rank: number };

type Reader<Kind> = (note: Extract<Note, { kind: Kind }>) => void;

const readers: { [Kind in Note['kind']]?: Reader<Kind> } = {};

export let channel: Channel<Note>;

export function openChannel(): void {
  channel = new Channel();
}

export function onNote<Kind extends Note['kind']>(kind: Kind, reader: Reader<Kind>): void {
  Object.assign(readers, { [kind]: reader });
}

export function read(note: Note): void {
  (readers[note.kind] as (note: Note) => void)(note);
}

/** Reads one note, if one has come. */
export function readOne(waiting: boolean): boolean {
  const note = channel.poll(waiting);
  if (note !== null) read(note);
  return note !== null;
}

export function readAll(): void {
  while (readOne(false));
}
