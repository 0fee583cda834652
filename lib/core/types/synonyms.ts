/** C's names for the integers of fixed width: `INT` is `INT32` wherever two types must be one. */
import type { Datatype } from './datatype.js';
import * as types from './predefined.js';

const SYNONYMS: readonly (readonly [fixed: Datatype, ...named: Datatype[]])[] = [
  [types.INT8, types.SIGNED_CHAR],
  [types.UINT8, types.UNSIGNED_CHAR],
  [types.INT16, types.SHORT],
  [types.UINT16, types.UNSIGNED_SHORT],
  [types.INT32, types.INT],
  [types.UINT32, types.UNSIGNED],
  [types.INT64, types.LONG, types.LONG_LONG, types.AINT, types.OFFSET, types.COUNT],
  [types.UINT64, types.UNSIGNED_LONG, types.UNSIGNED_LONG_LONG],
];

/** The type of fixed width that `type` is another name for, or else `type`. */
export function fixedWidthOf(type: Datatype): Datatype {
  return SYNONYMS.find((names) => names.includes(type))?.[0] ?? type;
}

export function areSynonyms(first: Datatype, second: Datatype): boolean {
  return first === second || fixedWidthOf(first) === fixedWidthOf(second);
}
