/**
 * Special ranks and tags. They are the same on every library, and far from zero, so that a rank
 * computed as -1 is an error and never a wildcard. native/core/frame.h translates them.
 */

/** Receives from any rank. `MPI_ANY_SOURCE` */
export const ANY_SOURCE: number = -1_000_000_001;
/** Receives a message with any tag. `MPI_ANY_TAG` */
export const ANY_TAG: number = -1_000_000_002;
/** A rank with which every exchange succeeds at once and moves nothing. `MPI_PROC_NULL` */
export const PROC_NULL: number = -1_000_000_003;
/** What the root of an intercommunicator's collective passes as the root. `MPI_ROOT` */
export const ROOT: number = -1_000_000_004;

/** In place of one buffer of a collective: the data is in the other. `MPI_IN_PLACE` */
export const IN_PLACE: unique symbol = Symbol('IN_PLACE');
export type InPlace = typeof IN_PLACE;

export const INT_MAX = 0x7fffffff;

/** A number for a message, by its name if it is one of the above. */
export function spell(value: number): string {
  const named = Object.entries({ ANY_SOURCE, ANY_TAG, PROC_NULL, ROOT });
  return named.find(([, constant]) => constant === value)?.[0] ?? String(value);
}
