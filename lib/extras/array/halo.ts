/** Fills the halo of one array from the blocks around it. */
import {
  startall,
  testall,
  waitall,
  type Intracomm,
  type PersistentRequest,
  type Request,
} from '../../index.js';
import { announce } from '../announce.js';
import { planCopy, type Copy } from './copy.js';
import { Datatypes } from './datatypes.js';
import { edgeOf, type Distribution } from './distribution.js';
import type { Family } from './family.js';
import type { HaloExchange, TypedArray } from './types.js';
import { intersect, type Box, type View } from './views.js';

/** Along one axis, the cells that go into a halo from the block `shift` places further on. */
interface Reach {
  readonly shift: number;
  /** The other block's place on the grid. */
  readonly coord: number;
  readonly start: number;
  readonly length: number;
}

/** A box of this rank's cells or halo, and the rank at its other end. */
interface Transfer {
  readonly shifts: string;
  readonly rank: number;
  readonly view: View;
}

type Direction = 'in' | 'out';

/**
 * The blocks of a periodic axis are numbered on past its ends. So a halo may reach beyond the next
 * block, or go round the axis several times.
 */
function reachesOf(d: Distribution, axis: number, wraps: boolean, direction: Direction): Reach[] {
  const [length, parts, width] = [d.shape[axis], d.dims[axis], d.halo[axis]];
  const own = (d.coords as number[])[axis];
  const wrap = (block: number) => block - parts * Math.floor(block / parts);
  const edge = (block: number) =>
    Math.floor(block / parts) * length + edgeOf(length, parts, wrap(block));
  const span = (block: number, margin: number): Box => ({
    start: [edge(block) - margin],
    shape: [edge(block + 1) - edge(block) + 2 * margin],
  });

  const reaches: Reach[] = [];
  const furthest = Math.ceil(width / Math.floor(length / parts));
  for (let shift = -furthest; shift <= furthest; shift++) {
    const other = direction === 'in' ? own + shift : own - shift;
    if (!wraps && other !== wrap(other)) continue;
    const [taker, giver] = direction === 'in' ? [own, other] : [other, own];
    const cells = intersect(span(taker, width), span(giver, 0));
    if (cells === null) continue;
    reaches.push({ shift, coord: wrap(other), start: cells.start[0], length: cells.shape[0] });
  }
  return reaches;
}

/** In the order of their shifts, which is the same at both ends. */
function transfersOf({ distribution, settings }: Family, direction: Direction): Transfer[] {
  if (distribution.box === null) return [];
  const axesCrossed = (path: Reach[]) => path.filter(({ shift }) => shift !== 0).length;
  let paths: Reach[][] = [[]];
  settings.periods.forEach((wraps, axis) => {
    const reaches = reachesOf(distribution, axis, wraps, direction);
    paths = paths
      .flatMap((path) => reaches.map((reach) => [...path, reach]))
      .filter((path) => settings.corners || axesCrossed(path) <= 1);
  });
  return paths
    .filter((path) => axesCrossed(path) > 0)
    .map((path) => ({
      shifts: path.map(({ shift }) => shift).join(),
      rank: distribution.rankOf(path.map(({ coord }) => coord)),
      view: distribution.viewOf({
        start: path.map(({ start }) => start),
        shape: path.map(({ length }) => length),
      }),
    }));
}

/** How many tags each array of a family has for the messages between two ranks. */
const TAGS = 1024;

/** Gives the n-th message to or from each rank the n-th tag of the array. */
function tagger(comm: Intracomm, serial: number): (rank: number) => number {
  const counts = new Map<number, number>();
  return (rank) => {
    const count = counts.get(rank) ?? 0;
    counts.set(rank, count + 1);
    return (serial * TAGS + count) % comm.tagUpperBound;
  };
}

export class Halo {
  /** The exchange that has been started and not yet seen to end. */
  pending: Exchange | null = null;
  readonly #data: TypedArray;
  readonly #requests: PersistentRequest[] = [];
  /** Where an axis wraps round to this same rank. */
  readonly #copies: Copy[] = [];

  constructor(family: Family, data: TypedArray, serial: number) {
    const { comm, element } = family;
    this.#data = data;
    using types = new Datatypes(element);
    const ownParts = new Map<string, View>();
    const [receiveTag, sendTag] = [tagger(comm, serial), tagger(comm, serial)];
    for (const { shifts, rank, view } of transfersOf(family, 'in')) {
      if (rank === comm.rank) ownParts.set(shifts, view);
      else {
        const buffer = { data, ...types.itemsOf(view) };
        this.#requests.push(comm.recvInit(buffer, rank, receiveTag(rank)));
      }
    }
    for (const { shifts, rank, view } of transfersOf(family, 'out')) {
      if (rank === comm.rank) this.#copies.push(planCopy(view, ownParts.get(shifts) as View));
      else
        this.#requests.push(comm.sendInit({ data, ...types.itemsOf(view) }, rank, sendTag(rank)));
    }
  }

  exchange(): void {
    waitall(this.#start());
  }

  begin(): HaloExchange {
    return (this.pending = new Exchange(this, this.#start()));
  }

  free(): void {
    this.pending?.wait();
    for (const request of this.#requests) request.free();
  }

  #start(): Request[] {
    const started = startall(this.#requests);
    for (const copy of this.#copies) copy(this.#data, this.#data);
    return started;
  }
}

class Exchange implements HaloExchange {
  readonly #halo: Halo;
  readonly #requests: Request[];

  constructor(halo: Halo, requests: Request[]) {
    this.#halo = halo;
    this.#requests = requests;
  }

  wait(): void {
    if (!this.#isPending) return;
    waitall(this.#requests);
    this.#end();
  }

  test(): boolean {
    if (this.#isPending && testall(this.#requests) === null) return false;
    this.#end();
    return true;
  }

  then<A = void, B = never>(
    onDone?: ((value: void) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    const requests = this.#isPending ? this.#requests : [];
    return Promise.all(requests.map((request) => request.done()))
      .then(() => this.#end())
      .then(onDone, onError);
  }

  get #isPending(): boolean {
    return this.#halo.pending === this;
  }

  #end(): void {
    if (this.#isPending) this.#halo.pending = null;
  }
}

announce(Exchange.prototype, 'HaloExchange', ['wait', 'test']);
