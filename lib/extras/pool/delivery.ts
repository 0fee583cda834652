/**
 * How batches reach a worker. They go by plain requests and not as objects, so that a worker that is
 * exiting can take the rest without its event loop. A message is empty for a dismissal, or is a small
 * batch, or is the length of a large one that follows.
 */
import { UINT8, type Intracomm, type Request } from '../../index.js';
import { core } from './core.js';
import { BATCH_TAG, MANAGER, type Batch } from './protocol.js';

const SMALL_BYTES = 2 ** 16;
/** No batch is this short. */
const LENGTH_BYTES = Float64Array.BYTES_PER_ELEMENT;

export function sendBatch(comm: Intracomm, rank: number, batch: Batch): Request[] {
  const bytes = core.pack(batch, 'the batch', false);
  const send = (data: ArrayBuffer): Request => comm.isend({ data, type: UINT8 }, rank, BATCH_TAG);
  if (bytes.byteLength <= SMALL_BYTES) return [send(bytes)];
  return [send(Float64Array.of(bytes.byteLength).buffer), send(bytes)];
}

/** Complete once the worker has sent its last report. */
export function sendDismissal(comm: Intracomm, rank: number): Request {
  return comm.issend(new Uint8Array(0), rank, BATCH_TAG);
}

/** A worker's end. */
export class Door {
  private readonly small = new ArrayBuffer(SMALL_BYTES);
  private room = this.small;
  private request: Request | null = null;

  constructor(private readonly comm: Intracomm) {}

  /** The receive that must be complete before `take`. It is the same one until then. */
  expect(): Request {
    return (this.request ??= this.comm.irecv({ data: this.room, type: UINT8 }, MANAGER, BATCH_TAG));
  }

  /** A batch, `null` for the dismissal, or `undefined` if another message must come first. */
  take(bytes: number): Batch | null | undefined {
    const { room } = this;
    this.request = null;
    this.room = bytes === LENGTH_BYTES ? new ArrayBuffer(new Float64Array(room)[0]) : this.small;
    if (bytes === LENGTH_BYTES) return undefined;
    return bytes === 0 ? null : (core.unpack(room, bytes) as Batch);
  }
}
