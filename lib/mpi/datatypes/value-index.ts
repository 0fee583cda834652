/** Finding the pair type for `MAXLOC` and `MINLOC` from its parts. */
import { addMethods } from '../../core/mixin.js';
import { checkType, Datatype } from '../../core/types/datatype.js';
import * as types from '../../core/types/predefined.js';
import { fixedWidthOf } from '../../core/types/synonyms.js';
import { enter } from '../../errors/errors.js';

type Pair<T> = Datatype<{ value: T; index: number }>;

const PAIRS = new Map<Datatype, Datatype>([
  [types.FLOAT, types.FLOAT_INT],
  [types.DOUBLE, types.DOUBLE_INT],
  [types.LONG_DOUBLE, types.LONG_DOUBLE_INT],
  [types.INT16, types.SHORT_INT],
  [types.INT32, types.TWO_INT],
  [types.INT64, types.LONG_INT],
]);

class ValueIndex {
  /** The predefined pair of this value type and `index`, or `null`. `MPI_Type_get_value_index` */
  getValueIndex<T>(this: Datatype<T>, index: Datatype): Pair<T> | null {
    enter('getValueIndex');
    const value = checkType(this, 'the datatype');
    if (fixedWidthOf(checkType(index, 'index')) !== types.INT32) return null;
    return (PAIRS.get(fixedWidthOf(value)) ?? null) as Pair<T> | null;
  }
}

declare module '../../core/types/datatype.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the parameter
  interface Datatype<T> extends ValueIndex {}
}

addMethods(Datatype, ValueIndex);
