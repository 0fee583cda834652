/** Receive buffers for the calls that leave theirs out. */
import { fail } from '../../errors/errors.js';
import { isDense, roomFor, type Datatype } from '../types/datatype.js';
import type { Side } from './side.js';
import type { Memory } from './types.js';

export interface Allocation {
  readonly data: Memory;
  readonly type: Datatype;
  readonly count: number;
}

/** Room for `count` items of `type`, in an array of the same kind as what `model` has staged. */
export function allocate({ kind }: Pick<Side, 'kind'>, type: Datatype, count: number): Allocation {
  if (type.layout.trueLb < 0 || type.layout.extent < 0) {
    fail('MPI_ERR_TYPE', `a ${type.label} reaches back from its start. Pass a receive buffer.`);
  }
  const length = Math.ceil(roomFor(type.layout, count) / kind.type.layout.extent);
  return { data: kind.allocate(length), type, count };
}

/** The type in which items that are only moved arrive: a column or a block comes without holes. */
export function arrivingType({ kind, type }: Side): Datatype {
  return type === kind.type || isDense(type.layout) ? type : (type.base ?? type);
}

/** How many items of `arrivingType(model)` each of the model's is. */
export function arrivingPerItem(model: Side): number {
  const type = arrivingType(model);
  return type === model.type ? 1 : model.type.layout.size / type.layout.size;
}
