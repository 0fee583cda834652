/** Fills the halo of one array from the blocks around it. */
import { startall, testall, waitall, type PersistentRequest, type Request } from '../../index.js';
import { announce } from '../announce.js';
import { bindCopy } from './copy.js';
import { Datatypes } from './datatypes.js';
import { newArray } from './elements.js';
import type { Family } from './family.js';
import { transfersOf, type Transfer } from './neighbours.js';
import type { HaloExchange, TypedArray } from './types.js';
import { denseView, simplify, volumeOf, type View } from './views.js';

/** How many tags each array of a family has for the messages between two ranks. */
const TAGS = 1024;

/** Pieces up to this size share one message, where several go to the same rank. */
const SMALL_BYTES = 1024;
/** MPI's datatypes take several times as long as a loop to collect shorter runs than this. */
const SHORT_RUN_BYTES = 128;

interface Message {
  readonly rank: number;
  /** Its place among the messages between the two ranks, which is the same at both ends. */
  readonly number: number;
  readonly views: View[];
}

function messagesOf(transfers: Transfer[], cellBytes: number): Message[] {
  const messages: Message[] = [];
  const [counts, shared] = [new Map<number, number>(), new Map<number, Message>()];
  for (const { rank, view } of transfers) {
    const isSmall = volumeOf(view.shape) * cellBytes <= SMALL_BYTES;
    let message = isSmall ? shared.get(rank) : undefined;
    if (message === undefined) {
      message = { rank, number: counts.get(rank) ?? 0, views: [] };
      messages.push(message);
      counts.set(rank, message.number + 1);
      if (isSmall) shared.set(rank, message);
    }
    message.views.push(view);
  }
  return messages;
}

function isWorthPacking(views: View[], cellBytes: number): boolean {
  const [{ shape, stride }] = simplify(views[0]);
  const run = stride.at(-1) === 1 ? shape[shape.length - 1] : 1;
  return views.length > 1 || (run < volumeOf(shape) && run * cellBytes < SHORT_RUN_BYTES);
}

function runAll(copies: readonly (() => void)[]): void {
  for (let k = 0; k < copies.length; k++) copies[k]();
}

export class Halo {
  /** The exchange that has been started and not yet seen to end. */
  pending: Exchange | null = null;
  readonly #requests: PersistentRequest[] = [];
  readonly #packs: (() => void)[] = [];
  /** Where an axis wraps round to this same rank. */
  readonly #copies: (() => void)[] = [];
  readonly #unpacks: (() => void)[] = [];

  constructor(family: Family, data: TypedArray, serial: number) {
    const { comm, element } = family;
    using types = new Datatypes(element);
    const bufferOf = (views: View[], isSent: boolean) => {
      if (!isWorthPacking(views, element.bytes)) return { data, ...types.itemsOf(views[0]) };
      const count = views.reduce((cells, { shape }) => cells + volumeOf(shape), 0);
      const staging = newArray(element, count);
      let offset = 0;
      for (const view of views) {
        const [cells, packed] = [
          { ...view, data },
          { ...denseView(view.shape, offset), data: staging },
        ];
        if (isSent) this.#packs.push(bindCopy(cells, packed));
        else this.#unpacks.push(bindCopy(packed, cells));
        offset += volumeOf(view.shape);
      }
      return { data: staging, type: element.type, count };
    };

    const [incoming, outgoing] = [transfersOf(family, 'in'), transfersOf(family, 'out')];
    for (const transfers of [incoming, outgoing]) {
      const remote = transfers.filter(({ rank }) => rank !== comm.rank);
      const init = transfers === outgoing ? 'sendInit' : 'recvInit';
      for (const { rank, number, views } of messagesOf(remote, element.bytes)) {
        const tag = (serial * TAGS + number) % comm.tagUpperBound;
        this.#requests.push(comm[init](bufferOf(views, transfers === outgoing), rank, tag));
      }
    }
    const targets = new Map(incoming.map(({ shifts, view }) => [shifts, view]));
    for (const { shifts, rank, view } of outgoing) {
      if (rank !== comm.rank) continue;
      this.#copies.push(bindCopy({ ...view, data }, { ...(targets.get(shifts) as View), data }));
    }
  }

  exchange(): void {
    waitall(this.#start());
    this.unpack();
  }

  begin(): HaloExchange {
    return (this.pending = new Exchange(this, this.#start()));
  }

  unpack(): void {
    runAll(this.#unpacks);
  }

  free(): void {
    this.pending?.wait();
    for (const request of this.#requests) request.free();
  }

  #start(): Request[] {
    runAll(this.#packs);
    const started = startall(this.#requests);
    runAll(this.#copies);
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
    if (!this.#isPending) return;
    this.#halo.pending = null;
    this.#halo.unpack();
  }
}

announce(Exchange.prototype, 'HaloExchange', ['wait', 'test']);
