/** The four ways to give a window its memory. */
import { types } from 'node:util';
import { native } from '../../core/addon.js';
import { checkInteger, checkOptions, type Numbers } from '../../core/arguments.js';
import { describeBuffer, type Description } from '../../core/buffers/describe.js';
import { offsetOf } from '../../core/buffers/intrinsics.js';
import { recordKindOf, typedKindOf, type Kind } from '../../core/buffers/kinds.js';
import { pin } from '../../core/buffers/pin.js';
import type { Memory, View } from '../../core/buffers/types.js';
import { witnessOf, type Witness } from '../../core/buffers/witness.js';
import { fatal } from '../../core/hooks.js';
import { infoList, type Info } from '../../core/info.js';
import { checkType, Datatype } from '../../core/types/datatype.js';
import { BYTE } from '../../core/types/predefined.js';
import { RecordArray } from '../../core/types/record-array.js';
import { enter, fail, failType, MpiError } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import { identifyLibrary } from '../../vendors/library.js';
import { openBlocking } from '../collectives/common.js';
import { checkComm } from '../communicators/comm.js';
import type { Intracomm } from '../communicators/intracomm.js';
import { codecOf } from '../datatypes/records.js';
import { LAND } from '../ops/predefined.js';
import {
  declareParts,
  exchangeParts,
  FULL_ALIGNMENT,
  type Agreement,
  type Part,
} from './agreement.js';

declare module '../../core/addon.js' {
  interface Addon {
    winCreate(comm: number, agreement: Agreement, memory: View, info: string[]): number;
    winAllocate(comm: number, agreement: Agreement, info: string[]): number;
    winAllocateShared(comm: number, own: Agreement, info: string[]): [id: number, bytes: number[]];
    winCreateDynamic(comm: number, agreement: Agreement, info: string[]): number;
    /** Null if the part is not in shared memory, or the system has no room for it there. */
    winMemory(window: number, rank: number, zero: boolean): ArrayBuffer | null;
    winFree(window: number): void;
  }
}

/** How a window was made. `MPI_WIN_CREATE_FLAVOR` */
export type WindowFlavor = 'create' | 'allocate' | 'shared' | 'dynamic';

export interface WindowOptions {
  readonly info?: Info;
  /**
   * Every rank's number of elements, the same list on each. The ranks then need not tell each
   * other, and so some may be C programs.
   */
  readonly lengths?: Numbers;
}

/** All that a new `Win` is made of. */
export interface Made {
  readonly id: number;
  readonly flavor: WindowFlavor;
  readonly rank: number;
  readonly element: Datatype;
  /** The size of each rank's part. */
  readonly bytes: readonly number[];
  readonly data: Memory | null;
  /** JavaScript's memory, which must stay until the window is freed. */
  readonly exposed: Witness | null;
  /** Makes an array over another rank's part; an empty one if this rank cannot reach that. */
  readonly share: (rank: number) => Memory | null;
}

function open(call: string, comm: Intracomm): void {
  enter(call);
  openBlocking(checkComm(comm, 'comm'), call);
  if (comm.shape.inter)
    fail('MPI_ERR_COMM', 'a window needs an intracommunicator. Merge it first.');
}

/** Describes an array that other ranks will reach, and keeps its memory in place. */
export function expose(memory: unknown): Description {
  if (!ArrayBuffer.isView(memory) && !types.isAnyArrayBuffer(memory)) {
    const hint = memory === null ? 'A rank with nothing to expose passes an empty one.' : '';
    if (!(memory instanceof RecordArray)) failType('the array', 'a typed array', memory, hint);
  }
  const description = describeBuffer(memory, 'the array');
  pin(description.view);
  return description;
}

function exposedWindow(comm: Intracomm, agreement: Agreement, data: Memory, info: string[]): Made {
  const { view, kind } = expose(data);
  let id: number;
  try {
    id = native.winCreate(comm.id, agreement, view, info);
  } catch (error) {
    // The other ranks have their window, and would write outside the array.
    if (error instanceof MpiError && error.code === 'MPI_ERR_BASE') fatal(error);
    throw error;
  }
  const { rank } = comm;
  return {
    id,
    flavor: 'create',
    rank,
    element: kind.type,
    bytes: agreement.bytes,
    data,
    exposed: witnessOf(view),
    share: () => kind.allocate(0),
  };
}

function agree(comm: Intracomm, part: Part, lengths: Numbers | undefined): Agreement {
  return lengths === undefined ? exchangeParts(comm, part) : declareParts(comm, part, lengths);
}

export function create(comm: Intracomm, data: Memory, options: WindowOptions): Made {
  open('Win.create', comm);
  const { info, lengths } = checkOptions(options, ['info', 'lengths']);
  const hints = infoList(info);
  const { view, kind, room } = expose(data);
  const start = offsetOf.call(view) | FULL_ALIGNMENT;
  const part = { element: kind.type, bytes: room, alignment: start & -start };
  return exposedWindow(comm, agree(comm, part, lengths), data, hints);
}

function kindOfElements(elements: unknown): Kind {
  if (elements === Buffer) return typedKindOf(Buffer.alloc(0)) as Kind;
  if (elements instanceof Datatype) {
    const type = checkType(elements, 'the type');
    codecOf(type, 'the type');
    return recordKindOf(type);
  }
  const isClass = typeof elements === 'function' && 'BYTES_PER_ELEMENT' in elements;
  const empty: unknown = isClass && Reflect.construct(elements, []);
  const expected = 'a typed array class, such as Float64Array, or a Datatype';
  return typedKindOf(empty) ?? failType('the type', expected, elements);
}

function newPart({ type }: Kind, length: number): Part {
  const { extent } = type.layout;
  const max = Math.floor(2 ** 47 / extent);
  const bytes = extent * checkInteger(length, 'length', { code: 'MPI_ERR_SIZE', min: 0, max });
  // Libraries don't refuse such a size, but work at it without end.
  const installed = process.getBuiltinModule('node:os').totalmem();
  if (bytes > installed) {
    fail('MPI_ERR_NO_MEM', `the part would take ${bytes} bytes, but this host has ${installed}.`);
  }
  return { element: type, bytes, alignment: FULL_ALIGNMENT };
}

/** An array over a part that the library has allocated, if there can be one. */
function mapPart(
  id: number,
  kind: Kind,
  rank: number,
  bytes: number,
  zero: boolean,
): Memory | null {
  if (bytes === 0) return kind.allocate(0);
  const memory = native.winMemory(id, rank, zero);
  return memory && kind.view(memory, 0, bytes / kind.type.layout.extent);
}

/** Whether the library can be asked where the parts of an allocated window are. */
function mayQuery({ allNode, oneHost }: Agreement): boolean {
  const wasAskedToShare = hasFault('allocatePicksRdma') && allNode && oneHost;
  return wasAskedToShare || Number(identifyLibrary().standard) >= 4.1;
}

/**
 * Only memory that the library shares within a host is worth asking it for, and only that can
 * outlast the window. In place of any other, the window is made over a new array.
 */
export function allocate(
  comm: Intracomm,
  elements: unknown,
  length: number,
  options: WindowOptions,
): Made {
  open('Win.allocate', comm);
  const { info, lengths } = checkOptions(options, ['info', 'lengths']);
  const hints = infoList(info);
  const kind = kindOfElements(elements);
  const part = newPart(kind, length);
  const agreement = agree(comm, part, lengths);
  const { rank } = comm;
  if (comm.size > 1) {
    const { allNode, bytes } = agreement;
    const id = native.winAllocate(comm.id, agreement, hints);
    const data = mapPart(id, kind, rank, part.bytes, allNode);
    // This also keeps every rank from using the window before all have zeroed their parts.
    const mapped = allNode ? comm.allreduce(data !== null, LAND) : data !== null;
    comm.open('Win.allocate');
    const element = kind.type;
    const share = (owner: number): Memory =>
      (mayQuery(agreement) ? mapPart(id, kind, owner, bytes[owner], false) : null) ??
      kind.allocate(0);
    if (mapped) return { id, flavor: 'allocate', rank, element, bytes, data, exposed: null, share };
    if (!allNode) {
      fail(
        'MPI_ERR_UNSUPPORTED_OPERATION',
        'the library gave memory that no array can safely use. Use MPI_Win_create on every rank.',
      );
    }
    native.winFree(id);
  }
  return { ...exposedWindow(comm, agreement, kind.allocate(length), hints), flavor: 'allocate' };
}

export function allocateShared(
  comm: Intracomm,
  elements: unknown,
  length: number,
  options: Pick<WindowOptions, 'info'>,
): Made {
  open('Win.allocateShared', comm);
  const hints = infoList(checkOptions(options, ['info']).info);
  const kind = kindOfElements(elements);
  const part = newPart(kind, length);
  const { element } = part;
  const { rank, size } = comm;
  // The library tells the other ranks' lengths.
  const lengths = size === 1 ? undefined : new Array<number>(size).fill(length);
  const agreement = agree(comm, part, lengths);
  if (size === 1) {
    return { ...exposedWindow(comm, agreement, kind.allocate(length), hints), flavor: 'shared' };
  }
  const [id, bytes] = native.winAllocateShared(comm.id, agreement, hints);
  const share = (owner: number): Memory =>
    mapPart(id, kind, owner, bytes[owner], false) ??
    fail(
      'MPI_ERR_NO_MEM',
      `there is no shared memory for rank ${owner}'s ${bytes[owner]} bytes. Is /dev/shm full?`,
    );
  return { id, flavor: 'shared', rank, element, bytes, data: share(rank), exposed: null, share };
}

export function createDynamic(comm: Intracomm, options: Pick<WindowOptions, 'info'>): Made {
  open('Win.createDynamic', comm);
  const hints = infoList(checkOptions(options, ['info']).info);
  const agreement = exchangeParts(comm, { element: BYTE, bytes: 0, alignment: FULL_ALIGNMENT });
  const id = native.winCreateDynamic(comm.id, agreement, hints);
  const { rank } = comm;
  return {
    id,
    flavor: 'dynamic',
    rank,
    element: BYTE,
    bytes: agreement.bytes,
    data: null,
    exposed: null,
    share: () => null,
  };
}
