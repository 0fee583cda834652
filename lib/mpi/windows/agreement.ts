/** What an origin must know of the other ranks' parts of a window, to keep within them. */
import { native } from '../../core/addon.js';
import { checkIntegers, COUNT, type Numbers } from '../../core/arguments.js';
import type { Datatype } from '../../core/types/datatype.js';
import { fixedWidthOf } from '../../core/types/synonyms.js';
import { context, fail } from '../../errors/errors.js';
import { perPeer } from '../collectives/common.js';
import type { Intracomm } from '../communicators/intracomm.js';

/** Read by native/mpi/windows/windows.cc. */
export interface Agreement {
  readonly unit: number;
  /** What every part's first byte is a multiple of. */
  readonly alignment: number;
  /** Whether the ranks may all be on one host. */
  readonly oneHost: boolean;
  /** Whether they all run this code, and so can exchange more. */
  readonly allNode: boolean;
  /** The size of each part. */
  readonly bytes: readonly number[];
}

/** One rank's part of a window. */
export interface Part {
  readonly element: Datatype;
  readonly bytes: number;
  readonly alignment: number;
}

/** What memory from `malloc` or from MPI starts at a multiple of. */
export const FULL_ALIGNMENT = 16;

const enum Field {
  Bytes,
  Unit,
  Type,
  Alignment,
  Host,
  Length,
}

function hostHash(): number {
  let hash = 0;
  for (const char of native.processorName()) hash = (Math.imul(hash, 31) + char.charCodeAt(0)) | 0;
  return hash;
}

/** Asks the other ranks, in one `MPI_Allgather`. */
export function exchangeParts(comm: Intracomm, { element, bytes, alignment }: Part): Agreement {
  const { call } = context;
  const unit = element.layout.extent;
  // Derived types have no number that ranks share, and single bytes go with each other.
  const type = element.predefined && unit > 1 ? fixedWidthOf(element).id : -1;
  const own = Float64Array.of(bytes, unit, type, alignment, hostHash());
  const all = comm.allgather(own);
  comm.open(call);
  const column = (field: Field): number[] =>
    Array.from({ length: comm.size }, (_, rank) => all[rank * Field.Length + field]);
  const firstUnlike = (field: Field): number => column(field).findIndex((n) => n !== own[field]);
  const unlike = Math.max(firstUnlike(Field.Unit), firstUnlike(Field.Type));
  if (unlike >= 0) {
    fail(
      'MPI_ERR_TYPE',
      `this rank's elements are ${element.label}, but rank ${unlike}'s are not. A window has one ` +
        'type. For mixed data, make it of bytes.',
    );
  }
  return {
    unit,
    alignment: column(Field.Alignment).reduce((a, b) => Math.min(a, b)),
    oneHost: firstUnlike(Field.Host) < 0,
    allNode: true,
    bytes: column(Field.Bytes),
  };
}

/** Takes the caller's word, without communication. */
export function declareParts(comm: Intracomm, part: Part, lengths: Numbers): Agreement {
  const unit = part.element.layout.extent;
  const bytes = checkIntegers(lengths, 'lengths', COUNT, perPeer(comm)).map((n) => n * unit);
  if (bytes[comm.rank] !== part.bytes) {
    fail(
      'MPI_ERR_SIZE',
      `lengths[${comm.rank}] is ${bytes[comm.rank] / unit}, but this rank has ` +
        `${part.bytes / unit} elements.`,
    );
  }
  return { unit, alignment: part.alignment, oneHost: true, allNode: false, bytes };
}
