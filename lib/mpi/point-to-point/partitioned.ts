/** Messages that are sent piece by piece, as the pieces become ready. */
import { native } from '../../core/addon.js';
import {
  below,
  checkInteger,
  checkIntegers,
  checkOptions,
  POSITIVE_INT,
  type Numbers,
  type Range,
} from '../../core/arguments.js';
import { hold } from '../../core/buffers/pin.js';
import { NOTHING, RECV, SEND } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { RecvBuffer, SendBuffer, View } from '../../core/buffers/types.js';
import { Form, frame, Slot } from '../../core/frame.js';
import { failFreed } from '../../core/handle.js';
import { infoList } from '../../core/info.js';
import { addMethods } from '../../core/mixin.js';
import { enter, fail } from '../../errors/errors.js';
import { Comm } from '../communicators/comm.js';
import type { InfoOptions } from '../communicators/constructors.js';
import { checkSendTag } from '../communicators/ranks.js';
import { aim, NO_STATUS } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';

declare module '../../core/addon.js' {
  interface Addon {
    psendInit(data: View, unused: null, info: string[]): void;
    precvInit(unused: null, data: View, info: string[]): void;
    pready(request: number, partition: number): void;
    preadyRange(request: number, low: number, high: number): void;
    preadyList(request: number, partitions: number[]): void;
    parrived(request: number, partition: number): boolean;
  }
}

/** A persistent send or receive whose buffer is cut into equal partitions. */
export class PartitionedRequest extends PersistentRequest {
  readonly partitions: number;
  readonly #valid: Range;
  /** The partitions of the present round that have been marked; null in a receive. */
  readonly #ready: Set<number> | null;

  /** @internal */
  constructor(id: number, partitions: number, itemSize: number, data: View) {
    super(id, Operation.Other, itemSize, hold(data), null);
    this.partitions = partitions;
    this.#valid = below(partitions, 'MPI_ERR_ARG');
    this.#ready = itemSize === NO_STATUS ? new Set() : null;
  }

  /** @internal */
  override started(): Request {
    this.#ready?.clear();
    if (this.#ready !== null) native.requestStall(this.id, true);
    return super.started();
  }

  #open(call: string, sending: boolean): void {
    enter(call, this.subject);
    if (this.id < 0) failFreed('MPI_ERR_REQUEST', 'the request');
    if (sending !== (this.#ready !== null))
      fail('MPI_ERR_REQUEST', `this is not for a request from ${this.call}.`);
    if (sending && (this.current?.finished ?? true))
      fail('MPI_ERR_REQUEST', 'the request is not active. Call start() first.');
  }

  #mark(partitions: number[], tell: () => void): void {
    const ready = this.#ready as Set<number>;
    const fresh = new Set<number>();
    for (const partition of partitions) {
      if (ready.has(partition) || fresh.has(partition))
        fail('MPI_ERR_ARG', `partition ${partition} is ready already.`);
      fresh.add(partition);
    }
    if (fresh.size > 0) tell();
    for (const partition of fresh) ready.add(partition);
    if (ready.size === this.partitions) native.requestStall(this.id, false);
  }

  /** Lets a partition go. It must not be changed until the request completes. `MPI_Pready` */
  pready(partition: number): void {
    this.#open('pready', true);
    this.#mark([checkInteger(partition, 'partition', this.#valid)], () =>
      native.pready(this.id, partition),
    );
  }

  /** Lets the partitions from `low` to `high` go, that one included. `MPI_Pready_range` */
  preadyRange(low: number, high: number): void {
    this.#open('preadyRange', true);
    checkInteger(low, 'low', this.#valid);
    checkInteger(high, 'high', { ...this.#valid, min: low });
    const range = Array.from({ length: high - low + 1 }, (_, i) => low + i);
    this.#mark(range, () => native.preadyRange(this.id, low, high));
  }

  /** `MPI_Pready_list` */
  preadyList(partitions: Numbers): void {
    this.#open('preadyList', true);
    const list = checkIntegers(partitions, 'partitions', this.#valid);
    this.#mark(list, () => native.preadyList(this.id, list));
  }

  /** Whether a partition of a receive may be read. `MPI_Parrived` */
  parrived(partition: number): boolean {
    this.#open('parrived', false);
    checkInteger(partition, 'partition', this.#valid);
    return (this.current?.finished ?? true) || native.parrived(this.id, partition);
  }
}

function setUp(
  comm: Comm,
  sending: boolean,
  buffer: unknown,
  partitions: number,
  peer: number,
  tag: number,
  options: InfoOptions,
): PartitionedRequest {
  const hints = infoList(checkOptions(options, ['info']).info);
  const side = sending ? SEND : RECV;
  const data = stage(side, buffer);
  if (side.count % checkInteger(partitions, 'partitions', POSITIVE_INT) !== 0) {
    fail('MPI_ERR_COUNT', `${side.contents} cannot be cut into ${partitions} equal partitions.`);
  }
  // There are no wildcards here.
  frame[Slot.Dest] = checkInteger(
    peer,
    sending ? 'dest' : 'source',
    below(comm.shape.peers, 'MPI_ERR_RANK'),
  );
  frame[Slot.SendTag] = checkSendTag(comm, tag);
  frame[Slot.Item] = partitions;
  aim(comm.id, Form.Persistent, data, NOTHING);
  if (sending) native.psendInit(data, null, hints);
  else native.precvInit(null, data, hints);
  const itemSize = sending ? NO_STATUS : side.itemSize;
  return new PartitionedRequest(frame[Slot.Result], partitions, itemSize, data);
}

class Partitioned {
  /** Sets up a send that matches only a `precvInit`. `MPI_Psend_init` */
  psendInit(
    this: Comm,
    buffer: SendBuffer,
    partitions: number,
    dest: number,
    tag = 0,
    options: InfoOptions = {},
  ): PartitionedRequest {
    this.open('psendInit');
    return setUp(this, true, buffer, partitions, dest, tag, options);
  }

  /** Sets up a receive as long as its send, in any number of partitions. `MPI_Precv_init` */
  precvInit(
    this: Comm,
    buffer: RecvBuffer,
    partitions: number,
    source: number,
    tag = 0,
    options: InfoOptions = {},
  ): PartitionedRequest {
    this.open('precvInit');
    return setUp(this, false, buffer, partitions, source, tag, options);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Partitioned {}
}

addMethods(Comm, Partitioned);
