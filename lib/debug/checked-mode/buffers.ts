/** Watches the memory of a pending operation for changes, and for use by another operation. */
import type { Side } from '../../core/buffers/side.js';
import type { View } from '../../core/buffers/types.js';
import { BufferField } from '../../core/frame.js';
import { addon, frame, worldRank } from '../interception/core.js';
import type { Call } from './calls.js';
import { report } from './report.js';

declare module '../../core/addon.js' {
  interface Addon {
    typeShare(type: number): number;
    digest(data: View, offset: number, count: number, type: number): number | null;
  }
}

/** Each new use of an array is compared with this many pending ones at most. */
const MOST_USES = 64;
/** A larger receive goes straight to the program's array, where MPI's writes hide any others. */
const LARGEST_DETOUR = 2 ** 20;

const pendingUses = new WeakMap<ArrayBufferLike, Use[]>();

/** The staged items of one side of a call. */
export class Use {
  readonly #view: View;
  readonly #offset: number;
  readonly #count: number;
  readonly #dense: boolean;
  /** Bytes of the array's buffer that surely hold data: of items with holes, only the first. */
  readonly #begin: number;
  readonly #end: number;
  /** Whether it is the buffer of a one-sided access. */
  isOrigin = false;
  #type: number;
  #ownsType: boolean;
  #digest: number | null = null;
  #detour: Uint8Array | null = null;
  #isHeld = false;
  #isRetained = false;

  constructor(
    side: Side,
    view: View,
    readonly writes: boolean,
    public call: Call,
    count = side.framedCount,
  ) {
    const { size, extent, trueLb, trueExtent } = side.type.layout;
    this.#view = view;
    this.#offset = side.offset;
    this.#count = count;
    this.#dense = trueLb === 0 && size === extent && size === trueExtent;
    this.#begin = view.byteOffset + this.#offset + trueLb;
    this.#end = this.#begin + (this.#dense ? count * size : Math.min(1, count * size));
    this.#type = frame[side.slot + BufferField.Type];
    this.#ownsType = !side.type.predefined;
  }

  /**
   * Restages a receive into a private array, and returns what to pass to the addon. Until the
   * message is copied over, any change to the program's array is then the program's own.
   */
  divert(side: Side): View {
    const bytes = this.#end - this.#begin;
    if (!this.#dense || bytes === 0 || bytes > LARGEST_DETOUR) return this.#view;
    if (this.#offset + bytes > this.#view.byteLength) return this.#view;
    side.unplace(side.framedCount, 0);
    return (this.#detour = new Uint8Array(new ArrayBuffer(bytes)));
  }

  /** The program may free the type while the operation lives. */
  retain(): void {
    this.#isRetained = true;
    if (this.#ownsType) this.#type = addon.typeShare(this.#type);
  }

  dispose(): void {
    if (this.#isRetained && this.#ownsType) addon.typeFree(this.#type);
    this.#ownsType = false;
  }

  /** Whether two sides without holes share memory. */
  overlaps(other: Use): boolean {
    const isShared = this.#view.buffer === other.#view.buffer && this.#meets(other);
    return isShared && this.#dense && other.#dense;
  }

  get #role(): string {
    if (this.isOrigin) return this.writes ? 'result' : 'origin';
    return this.writes ? 'receive' : 'send';
  }

  #meets(other: Use): boolean {
    return Math.max(this.#begin, other.#begin) < Math.min(this.#end, other.#end);
  }

  checkUnused(): void {
    const uses = pendingUses.get(this.#view.buffer);
    if (uses === undefined) return;
    for (const other of uses) {
      if (!(this.writes || other.writes) || !this.#meets(other)) continue;
      report({
        name: 'buffer in use',
        summary: `rank ${worldRank} uses the ${other.#role} buffer of a pending operation for another.`,
        parties: [{ call: other.call, remarks: ['is still pending'] }, { call: this.call }],
        advice: `${other.isOrigin ? 'Flush or close the epoch of' : 'Wait for'} the first operation, or give each its own array.`,
      });
    }
  }

  hold(): void {
    if (this.#begin === this.#end) return;
    this.#isHeld = true;
    const { buffer } = this.#view;
    let uses = pendingUses.get(buffer);
    if (uses === undefined) pendingUses.set(buffer, (uses = []));
    if (uses.length < MOST_USES) uses.push(this);
    if (!this.writes || this.#detour !== null) this.#digest = this.#measure();
  }

  /** Stops watching. */
  release(): void {
    if (!this.#isHeld) return;
    this.#isHeld = false;
    this.#digest = null;
    const uses = pendingUses.get(this.#view.buffer) as Use[];
    const index = uses.indexOf(this);
    if (index >= 0) uses.splice(index, 1);
  }

  checkUnchanged(): void {
    if (this.#digest === null) return;
    const digest = this.#measure();
    // A detached array has none, and gets its own error from the wait.
    if (digest === null || digest === this.#digest) return;
    report({
      name: 'buffer changed',
      summary: `rank ${worldRank} changed the ${this.#role} buffer of an operation that was pending.`,
      parties: [{ call: this.call }],
      advice: `${this.isOrigin ? 'Flush or close the epoch' : 'Wait for the request'} before writing to the array.`,
    });
  }

  /** Copies the `bytes` that have arrived to where the program expects them. */
  deliver(bytes: number): void {
    const { buffer } = this.#view;
    if (this.#detour === null || buffer.byteLength < this.#end) return;
    new Uint8Array(buffer, this.#begin, this.#end - this.#begin).set(
      this.#detour.subarray(0, bytes),
    );
  }

  #measure(): number | null {
    return addon.digest(this.#view, this.#offset, this.#count, this.#type);
  }
}
