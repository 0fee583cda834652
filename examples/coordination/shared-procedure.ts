/**
 * A procedure on one rank that clients call one at a time, with a server to keep the order.
 *
 * - `apart`: the server only gives turns. Request, grant, data, result, free: five messages.
 * - `go-between`: the server carries the data there and the result back: four messages.
 */
import type { Intracomm } from 'node-mpi';
import { choice, type Values } from '../support/index.js';
import { Mailbox, mailboxOptions } from './mailbox.js';

const SERVER = 0;
const PROCEDURE = 1;
export const FIRST_CLIENT = 2;

export const procedureOptions = {
  form: choice('how clients reach the procedure', ['apart', 'go-between']),
  ...mailboxOptions,
};

type Message<Input, Output> =
  | { kind: 'data'; input: Input }
  | { kind: 'result'; output: Output }
  | { kind: 'request' | 'grant' | 'free' | 'done' };

export class SharedProcedure<Input, Output> {
  readonly mailbox: Mailbox<Message<Input, Output>>;
  readonly #world: Intracomm;
  readonly #isApart: boolean;

  constructor(world: Intracomm, options: Values<typeof procedureOptions>) {
    this.mailbox = new Mailbox(world, options);
    this.#world = world;
    this.#isApart = options.form === 'apart';
  }

  /** Plays this rank's part, until every `client` has returned. */
  async run(procedure: (input: Input) => Output, client: () => Promise<void>): Promise<void> {
    if (this.#world.rank === SERVER) {
      await this.#serve();
    } else if (this.#world.rank === PROCEDURE) {
      await this.#host(procedure);
    } else {
      await client();
      this.mailbox.send(SERVER, { kind: 'done' });
    }
    await this.mailbox.close();
  }

  /** Calls the procedure, from a client. */
  async call(input: Input): Promise<Output> {
    if (this.#isApart) {
      this.mailbox.send(SERVER, { kind: 'request' });
      await this.mailbox.expect('grant');
    }
    this.mailbox.send(this.#isApart ? PROCEDURE : SERVER, { kind: 'data', input });
    const { output } = await this.mailbox.expect('result');
    if (this.#isApart) this.mailbox.send(SERVER, { kind: 'free' });
    return output;
  }

  async #serve(): Promise<void> {
    const { mailbox } = this;
    const waiting: { source: number; begin: () => void }[] = [];
    let caller: number | null = null;
    for (let clients = this.#world.size - FIRST_CLIENT; clients > 0;) {
      const message = await mailbox.receive();
      const { source } = message;
      if (message.kind === 'request') {
        waiting.push({ source, begin: () => mailbox.send(source, { kind: 'grant' }) });
      } else if (message.kind === 'data') {
        const { kind, input } = message;
        waiting.push({ source, begin: () => mailbox.send(PROCEDURE, { kind, input }) });
      } else if (message.kind === 'done') {
        clients--;
      } else {
        if (message.kind === 'result' && caller !== null) {
          mailbox.send(caller, { kind: 'result', output: message.output });
        }
        caller = null;
      }
      if (caller === null && waiting.length > 0) {
        const [next] = waiting.splice(0, 1);
        caller = next.source;
        next.begin();
      }
    }
    mailbox.send(PROCEDURE, { kind: 'done' });
  }

  async #host(procedure: (input: Input) => Output): Promise<void> {
    for (;;) {
      const message = await this.mailbox.receive();
      if (message.kind !== 'data') return;
      this.mailbox.send(message.source, { kind: 'result', output: procedure(message.input) });
    }
  }
}
