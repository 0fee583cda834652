/** One rank's events, in an array of fixed size, and totals that count every call. */
import { performance } from 'node:perf_hooks';
import { worldSize } from '../interception/core.js';

export const enum Kind {
  Call,
  /** The two ends of an arrow. */
  Departure,
  Arrival,
}

export const enum Field {
  Kind,
  /** In milliseconds of this rank's `performance.now()`. */
  Start,
  /** Of a call, its end; of an arrival, its place in the order in which receives were posted. */
  End,
  /** An index in `texts`: the call's name, or the key of an arrow's communicator. */
  Name,
  /** An index in `texts`, or -1. */
  Comm,
  /** A world rank, or -1. */
  Peer,
  Tag,
  Bytes,
  Length,
}

export interface Totals {
  calls: number;
  milliseconds: number;
  sent: number;
  received: number;
}

/** A viewer has to load the events of all ranks together. */
const JOB_EVENTS = 2 ** 21;
const [FEWEST_EVENTS, MOST_EVENTS] = [2 ** 10, 2 ** 18];

export class Recorder {
  readonly capacity = Math.min(
    Math.max(Math.floor(JOB_EVENTS / worldSize), FEWEST_EVENTS),
    MOST_EVENTS,
  );
  readonly rows = new Float64Array(this.capacity * Field.Length);
  length = 0;
  dropped = 0;
  readonly texts: string[] = [];
  readonly totals = new Map<string, Totals>();
  readonly began = performance.now();
  readonly #indices = new Map<string, number>();

  totalsOf(name: string): Totals {
    let totals = this.totals.get(name);
    if (totals === undefined) {
      this.totals.set(name, (totals = { calls: 0, milliseconds: 0, sent: 0, received: 0 }));
    }
    return totals;
  }

  /** Returns the event's row, or -1 if there is no room. */
  add(
    kind: Kind,
    start: number,
    end: number,
    name: string,
    comm: string | null,
    peer: number,
    tag: number,
    bytes: number,
  ): number {
    if (this.length === this.capacity) {
      this.dropped++;
      return -1;
    }
    const { rows } = this;
    const at = this.length++ * Field.Length;
    rows[at + Field.Kind] = kind;
    rows[at + Field.Start] = start;
    rows[at + Field.End] = end;
    rows[at + Field.Name] = this.#indexOf(name);
    rows[at + Field.Comm] = comm === null ? -1 : this.#indexOf(comm);
    rows[at + Field.Peer] = peer;
    rows[at + Field.Tag] = tag;
    rows[at + Field.Bytes] = bytes;
    return this.length - 1;
  }

  /** Has the call in `row` go on until `end`, and move more bytes. */
  extend(row: number, end: number, bytes: number): void {
    this.rows[row * Field.Length + Field.End] = end;
    this.rows[row * Field.Length + Field.Bytes] += bytes;
  }

  #indexOf(text: string): number {
    let index = this.#indices.get(text);
    if (index === undefined) this.#indices.set(text, (index = this.texts.push(text) - 1));
    return index;
  }
}
