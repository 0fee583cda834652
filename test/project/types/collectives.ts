// Compiled and never run: the types of the results that collectives allocate.
import { init, partition, SUM } from 'node-mpi';
import type { Intercomm, Located, RecordArray } from 'node-mpi';

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(same: Same<Actual, Expected>): void;
};

declare const inter: Intercomm;
declare const whole: Int32Array | null;
declare const shared: Float64Array<SharedArrayBuffer>;
const world = init();
type Doubles = Float64Array<ArrayBuffer>;

export function survives<T extends Float64Array | Int32Array>(array: T): (T | null)[] {
  const total: T = world.allreduce(array, SUM);
  const moved: T = world.scatterv(world.alltoall(world.allgather(array)), 0);
  return [
    total,
    moved,
    world.scan(array, SUM),
    world.reduce(array, SUM, 0),
    world.gather(array, 0),
  ];
}

typeOf(world.allreduce(shared, SUM)).is<Doubles>(true);
typeOf(world.allreduce({ data: shared }, SUM)).is<Doubles>(true);
typeOf(world.reduce(shared, SUM, 0)).is<Doubles | null>(true);
typeOf(world.reduceScatterBlock(shared, SUM)).is<Doubles>(true);
typeOf(world.allgatherv(shared).data).is<Doubles>(true);
typeOf(world.alltoallv({ data: shared, counts: [1] }).data).is<Doubles>(true);
typeOf(world.allreduce(shared, shared, SUM)).is<Float64Array<SharedArrayBuffer>>(true);

typeOf(world.bcast(3.5, 0)).is<number>(true);
typeOf(world.bcast(world.rank === 0, 0)).is<boolean>(true);
typeOf(world.bcast(shared, 0)).is<Float64Array<SharedArrayBuffer>>(true);
typeOf(world.allgather(3.5)).is<Doubles>(true);
typeOf(world.gather(1n, 0)).is<BigInt64Array<ArrayBuffer> | null>(true);
typeOf(world.allgather({ value: 1, index: 0 })).is<RecordArray<Located>>(true);
// @ts-expect-error A string is no scalar.
world.bcast('text', 0);

typeOf(world.scatter(whole, 0)).is<Int32Array>(true);
typeOf(world.scatterv(whole && { data: whole, counts: new BigInt64Array(2) }, 0)).is<Int32Array>(
  true,
);
typeOf(inter.scatter(whole, 0)).is<Int32Array | null>(true);
typeOf(partition(10, 4, 1)).is<{ start: number; end: number; count: number }>(true);
