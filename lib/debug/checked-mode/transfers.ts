/** The records of a send and of a receive, made from what the core has staged. */
import type { View } from '../../core/buffers/types.js';
import { ANY_SOURCE } from '../../core/constants.js';
import { BufferField, Slot } from '../../core/frame.js';
import { isCancelled, StatusField } from '../../core/status-fields.js';
import { Mode } from '../../mpi/point-to-point/transfers.js';
import { inWorld, type Known } from '../interception/communicators.js';
import { core, frame } from '../interception/core.js';
import { Use } from './buffers.js';
import type { Call } from './calls.js';
import { keyOf, Receive, type Room } from './mailbox.js';
import { channel, type Header } from './notes.js';
import { Operation, type Outcome } from './operations.js';
import { sharedTime } from './ready-sends.js';
import { signatureOf } from './signatures.js';
import type { Need } from './wait-graph.js';

/** By receiver. */
export const headersSent: Record<number, number> = {};

export class Sending extends Operation {
  readonly #dest: number;
  readonly #mode: Mode;
  #header: Header;

  constructor(comm: Known, call: Call, mode: Mode, data: View) {
    super(call, [new Use(core.SEND, data, false, call)]);
    this.#dest = inWorld(comm, frame[Slot.Dest]);
    this.#mode = mode;
    this.#header = {
      kind: 'header',
      call,
      comm: comm.key,
      tag: frame[Slot.SendTag],
      serial: 0,
      bytes: core.SEND.bytes,
      signature: signatureOf(frame[Slot.Send + BufferField.Type]),
      readyAt: null,
    };
  }

  protected override onStart(): void {
    const serial = (headersSent[this.#dest] = (headersSent[this.#dest] ?? 0) + 1);
    const readyAt = this.#mode === Mode.Ready ? sharedTime() : null;
    this.#header = { ...this.#header, call: this.call, serial, readyAt };
    channel.send(this.#dest, this.#header);
  }

  protected override onArrival({ numbers, at }: Outcome): void {
    if (this.owed || !isCancelled(numbers, at)) return;
    channel.send(this.#dest, { kind: 'cancelled', header: this.#header });
  }

  protected override wanted(): Need | null {
    if (this.#mode === Mode.Buffered) return null;
    const { serial } = this.#header;
    const mayReturnEarly = this.#mode === Mode.Standard;
    return { kind: 'receiver', call: this.call, ranks: [this.#dest], serial, mayReturnEarly };
  }
}

/** What a receive or a probe with this source and tag is waiting for. */
export function needMessage(comm: Known, call: Call, source: number, tag: number): Need {
  const ranks = source === ANY_SOURCE ? comm.peers : [inWorld(comm, source)];
  return {
    kind: 'message',
    call,
    ranks,
    comm: comm.key,
    tag,
    pattern: keyOf(comm.key, inWorld(comm, source), tag),
  };
}

export function stagedRoom(call: Call): Room {
  const signature = signatureOf(frame[Slot.Recv + BufferField.Type]);
  return { call, signature, bytes: core.RECV.bytes };
}

export class Receiving extends Operation {
  readonly #comm: Known;
  readonly #need: Need & { kind: 'message' };
  readonly #room: Room | null;
  #receive: Receive | null = null;

  /** Without `data`, it takes a message of any type and length. */
  constructor(comm: Known, call: Call, source: number, tag: number, data: View | null) {
    super(call, data === null ? [] : [new Use(core.RECV, data, true, call)]);
    this.#comm = comm;
    this.#need = needMessage(comm, call, source, tag) as Need & { kind: 'message' };
    this.#room = data === null ? null : stagedRoom(call);
  }

  protected override onStart(): void {
    this.#receive = new Receive(this.#comm.key, this.#need.pattern, this.#room);
  }

  protected override onArrival({ numbers, at }: Outcome): void {
    const source = this.#comm.peers[numbers[at + StatusField.Source]] as number | undefined;
    if (isCancelled(numbers, at) || source === undefined) this.#receive?.withdraw();
    else this.#receive?.arrive(source, numbers[at + StatusField.Tag]);
  }

  protected override wanted(): Need {
    return this.#need;
  }
}
