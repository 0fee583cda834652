/** What a caller may promise when it opens or closes an epoch, so that the library can do less. */
import { checkBoolean, checkOptions } from '../../core/arguments.js';

export interface Assertions {
  /** Nothing need be waited for: the matching call has been made, or no lock conflicts. `MPI_MODE_NOCHECK` */
  readonly noCheck?: boolean;
  /** This rank has not stored to its part since it last synchronized. `MPI_MODE_NOSTORE` */
  readonly noStore?: boolean;
  /** No put or accumulate will change this rank's part in the new epoch. `MPI_MODE_NOPUT` */
  readonly noPut?: boolean;
  /** No rank has accesses to complete. All ranks must say so, or none. `MPI_MODE_NOPRECEDE` */
  readonly noPrecede?: boolean;
  /** No accesses will follow. All ranks must say so, or none. `MPI_MODE_NOSUCCEED` */
  readonly noSucceed?: boolean;
}

export type FenceAssertions = Omit<Assertions, 'noCheck'>;
export type PostAssertions = Pick<Assertions, 'noCheck' | 'noStore' | 'noPut'>;
export type AccessAssertions = Pick<Assertions, 'noCheck'>;

type Names = readonly (keyof Assertions)[];

/** Mirrors native/mpi/windows/synchronization.cc. */
export const BITS = { noCheck: 1, noStore: 2, noPut: 4, noPrecede: 8, noSucceed: 16 } as const;

export const OF_FENCE: Names = ['noStore', 'noPut', 'noPrecede', 'noSucceed'];
export const OF_POST: Names = ['noCheck', 'noStore', 'noPut'];
export const OF_ACCESS: Names = ['noCheck'];

export function assertionBits(given: Assertions | undefined, known: Names): number {
  if (given === undefined) return 0;
  checkOptions(given, known);
  let bits = 0;
  for (const name of known) {
    const { [name]: value = false } = given;
    if (checkBoolean(value, name)) bits |= BITS[name];
  }
  return bits;
}
