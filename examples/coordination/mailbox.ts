/** Typed messages for the coordination programs, with random delays and a log of events. */
import { setTimeout } from 'node:timers/promises';
import type { Intracomm } from 'node-mpi';
import { flag, Random, real, seedOption, type Values } from '../support/index.js';

/** The options of every program that uses a mailbox. */
export const mailboxOptions = {
  delay: real('longest random delay, in milliseconds', 2, { min: 0, max: 10_000 }),
  seed: seedOption,
  log: flag("print all ranks' events in the order of time, which is exact on one host"),
};

interface LoggedEvent {
  nanoseconds: bigint;
  rank: number;
  text: string;
}

export class Mailbox<Message extends { kind: string }> {
  /** This rank's own random numbers. The delays don't draw on them, so they repeat in every run. */
  readonly random: Random;
  readonly #delays: Random;
  readonly #world: Intracomm;
  readonly #options: Values<typeof mailboxOptions>;
  readonly #events: LoggedEvent[] = [];
  readonly #sends: PromiseLike<unknown>[] = [];

  constructor(world: Intracomm, options: Values<typeof mailboxOptions>) {
    this.random = new Random(options.seed, world.rank);
    this.#delays = new Random(options.seed, world.size + world.rank);
    this.#world = world;
    this.#options = options;
  }

  /** Starts a send and returns at once, so that no rank ever waits for a slow receiver. */
  send(dest: number, message: Message): void {
    const { kind, ...content } = message;
    this.note(`sends ${kind}`, { to: dest, ...content });
    this.#sends.push(this.#world.objects.isend(message, dest));
  }

  /** The next message from any rank, after a random delay. */
  async receive(): Promise<Message & { source: number }> {
    await this.pause();
    const { value, source } = await this.#world.objects.irecv<Message>();
    return { ...value, source };
  }

  /** The next message, which the protocol says is of this kind. */
  async expect<Kind extends Message['kind']>(kind: Kind) {
    const message: Message = await this.receive();
    if (message.kind !== kind) throw new Error(`expected ${kind}, but got ${message.kind}`);
    return message as Extract<Message, { kind: Kind }>;
  }

  /** Lets a random time pass. */
  async pause(): Promise<void> {
    if (this.#options.delay > 0) await setTimeout(this.#delays.next() * this.#options.delay);
  }

  /** Adds an event to the log. */
  note(event: string, details: object = {}): void {
    if (!this.#options.log) return;
    const fields = Object.entries(details).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
    const text = [event, ...fields].join(' ');
    this.#events.push({ nanoseconds: process.hrtime.bigint(), rank: this.#world.rank, text });
  }

  /** Waits until all ranks' sends are done, and prints the log. Collective. */
  async close(): Promise<void> {
    await Promise.all(this.#sends);
    const events = this.#world.objects.gather(this.#events, 0)?.flat() ?? [];
    events.sort((first, second) => Number(first.nanoseconds - second.nanoseconds));
    for (const { nanoseconds, rank, text } of events) {
      const milliseconds = Number(nanoseconds - events[0].nanoseconds) / 1e6;
      console.log(`${milliseconds.toFixed(3).padStart(10)} ms  rank ${rank} ${text}`);
    }
  }
}
