/** An array of C structs. */
import { enter } from '../../errors/errors.js';
import { checkInteger, isWithin, failRange, type Range } from '../arguments.js';
import { INSPECT, type Inspection } from '../display.js';
import type { Codec } from './codecs.js';
import type { Datatype } from './datatype.js';

/** `set` writes here first, so that a bad field leaves the record as it was. */
let draft = new DataView(new ArrayBuffer(256));

/** How many records are printed, and how many entries of a field that is an array. */
const SHOWN = 3;

/** Items of a datatype, one after another in memory that MPI uses as it is. */
export class RecordArray<T = unknown> implements Iterable<T> {
  readonly type: Datatype<T>;
  readonly length: number;
  /** The records' bytes. */
  readonly data: Uint8Array;
  readonly #view: DataView;
  readonly #codec: Codec<T>;
  readonly #indices: Range;

  /** @internal */
  constructor(type: Datatype<T>, codec: Codec<T>, data: Uint8Array) {
    this.type = type;
    this.length = Math.floor(data.length / type.layout.extent);
    this.data = data;
    this.#view = new DataView(data.buffer, data.byteOffset, data.length);
    this.#codec = codec;
    this.#indices = { code: 'MPI_ERR_ARG', min: 0, max: this.length - 1 };
  }

  #place(call: string, index: number): number {
    if (isWithin(index, this.#indices)) return index * this.type.layout.extent;
    enter(call);
    return failRange(index, 'index', this.#indices);
  }

  /** A copy of a record: changing it changes nothing here. */
  get(index: number): T {
    return this.#codec.read(this.#view, this.#place('get', index));
  }

  set(index: number, record: T): void {
    const at = this.#place('set', index);
    const { extent } = this.type.layout;
    if (draft.byteLength < extent) draft = new DataView(new ArrayBuffer(extent));
    const { data } = this;
    // Copied in first, so that the padding is the record's own and not an earlier one's.
    for (let i = 0; i < extent; i++) draft.setUint8(i, data[at + i]);
    enter('set');
    this.#codec.write(draft, 0, record, 'the record');
    for (let i = 0; i < extent; i++) data[at + i] = draft.getUint8(i);
  }

  /** The records from `begin` up to `end`, in the same memory. */
  subarray(begin = 0, end: number = this.length): RecordArray<T> {
    enter('subarray');
    checkInteger(begin, 'begin', { code: 'MPI_ERR_ARG', min: 0, max: this.length });
    checkInteger(end, 'end', { code: 'MPI_ERR_ARG', min: begin, max: this.length });
    const { extent } = this.type.layout;
    return new RecordArray(
      this.type,
      this.#codec,
      this.data.subarray(begin * extent, end * extent),
    );
  }

  *[Symbol.iterator](): IterableIterator<T> {
    for (let i = 0; i < this.length; i++) yield this.get(i);
  }

  /** @internal */
  [INSPECT](...[, options, inspect]: Inspection): string | this {
    if (!(#codec in this)) return this;
    const title = `RecordArray(${this.length})`;
    if (this.length === 0) return `${title} []`;
    if (this.data.length === 0) return `${title} ${options.stylize('<detached>', 'special')}`;
    // A caller who has set a limit of their own gets that.
    const isUsual = options.maxArrayLength === 100;
    const limit = isUsual ? SHOWN : (options.maxArrayLength ?? Infinity);
    const oneLine = { ...options, maxArrayLength: limit, breakLength: Infinity, compact: true };
    const shown = Array.from({ length: Math.min(limit, this.length) }, (_, i) =>
      inspect(this.get(i), oneLine),
    );
    if (shown.length < this.length) shown.push(`... ${this.length - shown.length} more`);
    return `${title} [ ${shown.join(', ')} ]`;
  }
}
