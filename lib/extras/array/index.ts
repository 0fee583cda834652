/** `node-mpi/array`: arrays that are cut into a block for each rank. */
export { DistArray } from './dist-array.js';
export type {
  CopyOptions,
  DistArrayOptions,
  HaloExchange,
  SumOptions,
  TypedArray,
  TypedArrayClass,
} from './types.js';
