import { dimsCreate } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import type { Bench, Loops, Run } from './types.js';

/** Each rank has a square block, whose side with the halo is `count`. */
function exchange({ world, send, recv, count, keep }: Bench, periods: boolean[]): Run {
  const dims = dimsCreate(
    world.size,
    periods.map((isUsed) => (isUsed ? 0 : 1)),
  );
  const shape = dims.map((parts) => parts * (count - 2));
  const options = { halo: 1, periods, dims, allocate: () => recv };
  const u = keep(DistArray.create(world, Float64Array, shape, options));
  return (iterations) => {
    recv.set(send);
    for (let i = 0; i < iterations; i++) u.exchange();
  };
}

/** From whole rows on each rank. */
function copy({ world, send, recv, count, keep }: Bench, dims: number[], axes: number[]): Run {
  const create = (data: Float64Array, dims: number[]) => {
    const allocate = (length: number) => data.subarray(0, length);
    return keep(DistArray.create(world, Float64Array, [count, count], { dims, allocate }));
  };
  const [u, v] = [create(send, [0, 1]), create(recv, dims)];
  return (iterations) => {
    for (let i = 0; i < iterations; i++) u.copyTo(v, { axes });
  };
}

export const arrayLoops: Loops = {
  exchangeRows: (bench) => exchange(bench, [true, false]),
  exchangeColumns: (bench) => exchange(bench, [false, true]),
  exchangeBoth: (bench) => exchange(bench, [true, true]),
  redistribute: (bench) => copy(bench, [1, 0], [0, 1]),
  transpose: (bench) => copy(bench, [0, 1], [1, 0]),
};
