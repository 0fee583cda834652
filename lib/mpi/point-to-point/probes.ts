/** Looking at a message before receiving it. */
import { native } from '../../core/addon.js';
import { NOTHING, RECV } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { RecvBuffer, View } from '../../core/buffers/types.js';
import { ANY_SOURCE, ANY_TAG } from '../../core/constants.js';
import { Form, frame, Slot } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { enter, fail } from '../../errors/errors.js';
import { Comm } from '../communicators/comm.js';
import { aim, launched, type Launched } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import { mustPoll, progress, runProgressHook } from '../requests/progress.js';
import type { Request } from '../requests/request.js';
import { readStatus, type Status } from '../requests/status.js';
import { aimReceive, receivedStatus } from './transfers.js';

declare module '../../core/addon.js' {
  interface Addon {
    probe(): void;
    mprobe(): void;
    mrecv(unused: null, data: View): void;
  }
}

/** A message that has been matched, so that no other receive can take it. `MPI_Message` */
export class Message {
  /** Its source, tag and length in bytes. */
  readonly status: Status;
  readonly #comm: Comm;
  #id: number;

  /** @internal */
  constructor(id: number, comm: Comm, status: Status) {
    this.#id = id;
    this.#comm = comm;
    this.status = status;
  }

  #receive<F extends Form>(call: string, form: F, buffer: unknown): Launched<F> {
    enter(call, this.#comm);
    const data = stage(RECV, buffer);
    const { unitSize } = RECV;
    if (this.#id < 0) fail('MPI_ERR_REQUEST', 'the message has been received already.');
    // Known beforehand here, so the message need not be lost.
    if (RECV.bytes < this.status.bytes) {
      fail(
        'MPI_ERR_TRUNCATE',
        `the message has ${this.status.bytes} bytes, but the receive buffer takes ${RECV.bytes}. ` +
          'Call again with a larger one.',
      );
    }
    aim(-1, form, data);
    frame[Slot.Item] = this.#id;
    native.mrecv(null, data);
    this.#id = -1;
    return launched(form, Operation.Receive, unitSize, data);
  }

  /** Receives it. `MPI_Mrecv` */
  mrecv(buffer: RecvBuffer): Status {
    this.#receive('mrecv', Form.Blocking, buffer);
    return receivedStatus();
  }

  /** Starts to receive it. `MPI_Imrecv` */
  imrecv(buffer: RecvBuffer): Request {
    return this.#receive('imrecv', Form.Nonblocking, buffer);
  }
}

/** Whether a message was found; if so, its status and handle are in the frame. */
function look(comm: Comm, form: Form, matched: boolean, source: number, tag: number): boolean {
  aimReceive(comm, source, tag);
  aim(comm.id, form, NOTHING);
  if (matched) native.mprobe();
  else native.probe();
  return frame[Slot.Result] >= 0;
}

function lookUntilFound(comm: Comm, matched: boolean, source: number, tag: number): void {
  while (!look(comm, mustPoll() ? Form.Nonblocking : Form.Blocking, matched, source, tag)) {
    progress.onStall?.('probe');
    runProgressHook();
  }
}

const foundStatus = (): Status => readStatus(frame, Slot.Status, 1);
const foundMessage = (comm: Comm): Message => new Message(frame[Slot.Result], comm, foundStatus());

class Probes {
  /** Waits for a message and tells about it, leaving it to be received. `MPI_Probe` */
  probe(this: Comm, source = ANY_SOURCE, tag = ANY_TAG): Status {
    this.open('probe');
    lookUntilFound(this, false, source, tag);
    return foundStatus();
  }

  /** As `probe`, but gives `null` at once if there is none. `MPI_Iprobe` */
  iprobe(this: Comm, source = ANY_SOURCE, tag = ANY_TAG): Status | null {
    runProgressHook();
    this.open('iprobe');
    return look(this, Form.Nonblocking, false, source, tag) ? foundStatus() : null;
  }

  /** Waits for a message and claims it. `MPI_Mprobe` */
  mprobe(this: Comm, source = ANY_SOURCE, tag = ANY_TAG): Message {
    this.open('mprobe');
    lookUntilFound(this, true, source, tag);
    return foundMessage(this);
  }

  /** As `mprobe`, but gives `null` at once if there is none. `MPI_Improbe` */
  improbe(this: Comm, source = ANY_SOURCE, tag = ANY_TAG): Message | null {
    runProgressHook();
    this.open('improbe');
    return look(this, Form.Nonblocking, true, source, tag) ? foundMessage(this) : null;
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Probes {}
}

addMethods(Comm, Probes);
