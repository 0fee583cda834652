/** Reads a call's inputs, no sooner than workers can take them. */
import { performance } from 'node:perf_hooks';
import { BATCH_BYTES, BATCH_MS, bytesIn, wrap, type Parcel } from './protocol.js';

export interface Inputs {
  /** Whether every input has been taken. */
  readonly exhausted: boolean;
  /** Up to `count` inputs; fewer, if they are large or slow to come, unless `exact`. */
  take(count: number, exact: boolean): Parcel[];
  /** Lets the source release what it holds. */
  close(): void;
}

/** The call already has its outcome, which a source's failure to close must not replace. */
async function closeQuietly(iterator: Iterator<unknown> | AsyncIterator<unknown>): Promise<void> {
  try {
    await iterator.return?.();
  } catch {
    return;
  }
}

export class SyncInputs implements Inputs {
  exhausted = false;
  private index = 0;

  constructor(
    private readonly iterator: Iterator<unknown>,
    private readonly trimViews: boolean,
  ) {}

  take(count: number, exact: boolean): Parcel[] {
    const parcels: Parcel[] = [];
    const deadline = performance.now() + BATCH_MS;
    let bytes = 0;
    while (!this.exhausted && parcels.length < count) {
      const { done, value } = this.iterator.next();
      if (done) this.exhausted = true;
      else {
        const parcel = wrap(value, `inputs[${this.index++}]`, this.trimViews);
        parcels.push(parcel);
        bytes += bytesIn(parcel);
        if (!exact && (bytes > BATCH_BYTES || performance.now() > deadline)) break;
      }
    }
    return parcels;
  }

  close(): void {
    if (!this.exhausted) void closeQuietly(this.iterator);
  }
}

/**
 * Reads one batch ahead. It never holds inputs back to fill a batch: the source may be waiting for
 * their results.
 */
export class AsyncInputs implements Inputs {
  private ready: Parcel[] = [];
  private bytes = 0;
  private index = 0;
  private count = 0;
  private byteLimit = BATCH_BYTES;
  private reading = false;
  private ended = false;

  constructor(
    private readonly iterator: AsyncIterator<unknown>,
    private readonly trimViews: boolean,
    private readonly onChange: () => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  get exhausted(): boolean {
    return this.ended && this.ready.length === 0;
  }

  take(count: number, exact: boolean): Parcel[] {
    const parcels = this.ready.splice(0, count);
    for (const parcel of parcels) this.bytes -= bytesIn(parcel);
    this.count = count;
    this.byteLimit = exact ? Infinity : BATCH_BYTES;
    if (!this.reading) this.readAhead().catch(this.onError);
    return parcels;
  }

  close(): void {
    if (!this.ended) void closeQuietly(this.iterator);
    this.ended = true;
  }

  private async readAhead(): Promise<void> {
    this.reading = true;
    while (!this.ended && this.ready.length < this.count && this.bytes <= this.byteLimit) {
      const { done, value } = await this.iterator.next();
      if (done) this.ended = true;
      else {
        const parcel = wrap(value, `inputs[${this.index++}]`, this.trimViews);
        this.ready.push(parcel);
        this.bytes += bytesIn(parcel);
      }
      this.onChange();
    }
    this.reading = false;
  }
}

/** The one input of `run` or `each`. */
export class SingleInput implements Inputs {
  exhausted = false;

  constructor(private readonly parcel: Parcel) {}

  take(): Parcel[] {
    const parcels = this.exhausted ? [] : [this.parcel];
    this.exhausted = true;
    return parcels;
  }

  close(): void {}
}

/** The length of a collection that knows it, else `null`. */
export function lengthOf(inputs: object): number | null {
  if (inputs instanceof Set || inputs instanceof Map) return inputs.size;
  return Array.isArray(inputs) || ArrayBuffer.isView(inputs) ? (inputs as unknown[]).length : null;
}
