/** The `Win` class. Its accesses and its synchronization are in files of their own. */
import { native } from '../../core/addon.js';
import { below, C_INT, checkInteger } from '../../core/arguments.js';
import type { Memory } from '../../core/buffers/types.js';
import type { Witness } from '../../core/buffers/witness.js';
import { CollectiveHandle } from '../../core/collective-handle.js';
import { PROC_NULL } from '../../core/constants.js';
import type { Summary } from '../../core/display.js';
import { failFreed } from '../../core/handle.js';
import { infoList, type Info } from '../../core/info.js';
import type { Datatype } from '../../core/types/datatype.js';
import type { RecordArray } from '../../core/types/record-array.js';
import { context, enter, fail } from '../../errors/errors.js';
import type { Intracomm } from '../communicators/intracomm.js';
import { Completion } from '../requests/batch.js';
import { advanceOne, pendingRequests } from '../requests/pending.js';
import { progress } from '../requests/progress.js';
import { Attachments } from './attachments.js';
import * as creation from './creation.js';
import type { Made, WindowFlavor, WindowOptions } from './creation.js';
import { Epochs } from './epochs.js';

declare module '../../core/addon.js' {
  interface Addon {
    winSetInfo(window: number, info: string[]): void;
    winGetInfo(window: number): string[];
    winIsUnified(window: number): boolean;
  }
}

/** What a window's new memory holds: a typed array class, or a datatype for a `RecordArray`. */
export type WindowElements = (new (length: number) => ArrayBufferView) | Datatype;

/** The array that holds `Elements`. */
export type WindowData<Elements extends WindowElements> =
  Elements extends Datatype<infer Item>
    ? RecordArray<Item>
    : Elements extends { readonly prototype: infer Data extends Memory }
      ? Data
      : never;

const isEmpty = (part: Memory): boolean => ('length' in part ? part.length : part.byteLength) === 0;

/** The windows not yet freed. Other ranks can write to their arrays, so these must stay. */
export const openWindows = new Set<Win>();

/**
 * Memory that the other ranks of a communicator can read and write. Each rank has a part, and
 * offsets count the elements of its array. `MPI_Win`
 */
export class Win<Data extends Memory | null = Memory | null> extends CollectiveHandle {
  /** @internal */ readonly element: Datatype;
  /** @internal */ readonly ranks: number;
  /** @internal */ readonly epochs: Epochs;
  /** @internal */ exposed: Witness | null;
  /** @internal */ attachments: Attachments | null;
  #made: Made | null;
  readonly #parts = new Map<number, Memory | null>();

  /** @internal */
  constructor(made: Made) {
    super(made.id);
    this.element = made.element;
    this.ranks = made.bytes.length;
    this.epochs = new Epochs(this.ranks);
    this.exposed = made.exposed;
    this.attachments = made.flavor === 'dynamic' ? new Attachments(made.id) : null;
    this.#made = made;
    this.#parts.set(made.rank, made.data);
    openWindows.add(this);
  }

  /** A window over each rank's `data`, which may be empty. Collective. `MPI_Win_create` */
  static create<Data extends Memory>(
    comm: Intracomm,
    data: Data,
    options: WindowOptions = {},
  ): Win<Data> {
    return new Win(creation.create(comm, data, options));
  }

  /**
   * A window over `length` new, zeroed elements on this rank. Within a host it is faster than one
   * from `create`. Collective. `MPI_Win_allocate`
   */
  static allocate<Elements extends WindowElements>(
    comm: Intracomm,
    elements: Elements,
    length: number,
    options: WindowOptions = {},
  ): Win<WindowData<Elements>> {
    return new Win(creation.allocate(comm, elements, length, options));
  }

  /**
   * As `allocate`, for ranks on one host, which can then use each other's parts as arrays: see
   * `sharedQuery`. Collective. `MPI_Win_allocate_shared`
   */
  static allocateShared<Elements extends WindowElements>(
    comm: Intracomm,
    elements: Elements,
    length: number,
    options: Pick<WindowOptions, 'info'> = {},
  ): Win<WindowData<Elements>> {
    return new Win(creation.allocateShared(comm, elements, length, options));
  }

  /**
   * A window with no memory until `attach` adds some. Its offsets are addresses, in bytes.
   * Collective. `MPI_Win_create_dynamic`
   */
  static createDynamic(comm: Intracomm, options: Pick<WindowOptions, 'info'> = {}): Win<null> {
    return new Win(creation.createDynamic(comm, options));
  }

  /**
   * The window of this Fortran handle. It must be one made here, for the bounds of any other are
   * not known. `MPI_Win_f2c`
   */
  static f2c(handle: number): Win {
    enter('Win.f2c');
    checkInteger(handle, 'handle', C_INT);
    const found = [...openWindows].find(({ id }) => native.winToFortran(id) === handle);
    return found ?? fail('MPI_ERR_WIN', `${handle} is not the Fortran handle of a Win.`);
  }

  /** This rank's part. `MPI_WIN_BASE` */
  get data(): Data {
    return this.#facts('data').data as Data;
  }

  /** The size of this rank's part. `MPI_WIN_SIZE` */
  get byteLength(): number {
    const { bytes, rank } = this.#facts('byteLength');
    return bytes[rank];
  }

  /** The bytes of one element, which is what an offset counts in. `MPI_WIN_DISP_UNIT` */
  get dispUnit(): number {
    return this.#facts('dispUnit').element.layout.extent;
  }

  /** `MPI_WIN_CREATE_FLAVOR` */
  get flavor(): WindowFlavor {
    return this.#facts('flavor').flavor;
  }

  /** Whether accesses and this rank's own stores go to one copy of the memory. `MPI_WIN_MODEL` */
  get model(): 'unified' | 'separate' {
    this.open('model');
    return native.winIsUnified(this.id) ? 'unified' : 'separate';
  }

  /** How many elements the part of `rank` has. */
  lengthAt(rank: number): number {
    this.open('lengthAt');
    const { bytes, element } = this.#facts('lengthAt');
    return bytes[this.#member(rank)] / element.layout.extent;
  }

  /**
   * The part of `rank`, as an array over the very memory that its owner has. Unless the window is
   * from `allocateShared`, another rank's part may be out of reach, and the array is then empty.
   * `PROC_NULL` gives the first that is not empty. `MPI_Win_shared_query`
   */
  sharedQuery(rank: number): Data {
    this.open('sharedQuery');
    const { flavor, bytes, share } = this.#facts('sharedQuery');
    if (flavor === 'dynamic') fail('MPI_ERR_RMA_FLAVOR', 'a dynamic window has no parts.');
    const partOf = (owner: number): Memory => {
      if (!this.#parts.has(owner)) this.#parts.set(owner, share(owner));
      return this.#parts.get(owner) as Memory;
    };
    if (rank !== PROC_NULL) return partOf(this.#member(rank)) as Data;
    const first = bytes.findIndex((size, owner) => size > 0 && !isEmpty(partOf(owner)));
    return partOf(Math.max(0, first)) as Data;
  }

  /**
   * Adds `array` to a dynamic window. Returns its address, which other ranks need as the offset of
   * its first byte. `MPI_Win_attach`, `MPI_Get_address`
   */
  attach(array: Memory): number {
    return this.#dynamic('attach').add(array, this.epochs.posted);
  }

  /** Takes an attached array out of the window again. `MPI_Win_detach` */
  detach(array: Memory): void {
    this.#dynamic('detach').remove(array, this.epochs.posted);
  }

  /**
   * Frees it, once every epoch is closed, and waits for the other ranks to do so. Its arrays stay
   * usable. `MPI_Win_free`
   */
  override free(): void {
    super.free();
  }

  /** @internal Begins the public call `call`. */
  open(call: string): void {
    context.call = call;
    context.subject = this;
    if (this.id < 0) failFreed('MPI_ERR_WIN', 'the window');
  }

  /** @internal Begins a call that may wait for other ranks. */
  openBlocking(call: string): void {
    progress.beforeBlocking?.(null);
    this.open(call);
  }

  /** @internal */
  protected writeHints(info: Info): void {
    this.openBlocking('setInfo');
    const hints = infoList(info);
    native.winSetInfo(this.id, hints);
  }

  /** @internal */
  protected readHints(): string[] {
    return native.winGetInfo(this.id);
  }

  /** @internal */
  protected override summary(): Summary {
    const { flavor, byteLength, element } = this;
    return { flavor, type: element, byteLength };
  }

  /** @internal */
  protected override checkFreeable(): void {
    this.open('free');
    this.epochs.checkNoAccess();
    this.epochs.checkNotPosted();
  }

  /** @internal */
  protected release(): void {
    this.openBlocking('free');
    this.checkFreeable();
    // Its requests are complete by now, but a library may need the window to say so.
    for (const request of pendingRequests()) {
      while (request.subject === this && !request.finished) advanceOne(Completion.WaitAll, request);
    }
    native.winFree(this.id);
    openWindows.delete(this);
    this.#made = this.exposed = this.attachments = null;
    this.#parts.clear();
  }

  #facts(property: string): Made {
    if (this.id < 0) this.open(property);
    return this.#made as Made;
  }

  #member(rank: number): number {
    return checkInteger(rank, 'rank', below(this.ranks, 'MPI_ERR_RANK'));
  }

  #dynamic(call: string): Attachments {
    this.open(call);
    return this.attachments ?? fail('MPI_ERR_RMA_FLAVOR', 'the window is not from createDynamic.');
  }
}
