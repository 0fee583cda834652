/** Finding the pair type for `MAXLOC` and `MINLOC` from its parts. */
import { addMethods } from '../../core/mixin.js';
import { checkType, Datatype } from '../../core/types/datatype.js';
import * as types from '../../core/types/predefined.js';
import { enter } from '../../errors/errors.js';

type Pair<T> = Datatype<{ value: T; index: number }>;

const INTS: readonly Datatype[] = [types.INT, types.INT32];

const PAIRS: readonly (readonly [values: readonly Datatype[], pair: Datatype])[] = [
  [[types.FLOAT], types.FLOAT_INT],
  [[types.DOUBLE], types.DOUBLE_INT],
  [[types.LONG_DOUBLE], types.LONG_DOUBLE_INT],
  [[types.SHORT, types.INT16], types.SHORT_INT],
  [INTS, types.TWO_INT],
  [[types.LONG, types.INT64], types.LONG_INT],
];

class ValueIndex {
  /** The predefined pair of this value type and `index`, or `null`. `MPI_Type_get_value_index` */
  getValueIndex<T>(this: Datatype<T>, index: Datatype): Pair<T> | null {
    enter('getValueIndex');
    const value = checkType(this, 'the datatype');
    if (!INTS.includes(checkType(index, 'index'))) return null;
    return (PAIRS.find(([values]) => values.includes(value))?.[1] ?? null) as Pair<T> | null;
  }
}

declare module '../../core/types/datatype.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the parameter
  interface Datatype<T> extends ValueIndex {}
}

addMethods(Datatype, ValueIndex);
