// Compiled and never run. Each line after `@ts-expect-error` must fail to compile, and no other.
import { Datatype, DOUBLE, IN_PLACE, init, INT64, MAXLOC, Op, SUM, waitall } from 'node-mpi';
import type { CartComm, Intercomm, Intracomm, RecordArray, Status } from 'node-mpi';
import { runPool } from 'node-mpi/pool';

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
/** `typeOf(value).is<T>(true)` compiles only if `value` is exactly a `T`, and not `any`. */
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(same: Same<Actual, Expected>): void;
};

declare const inter: Intercomm;
declare const doubles: Float64Array;
const world = init();

// @ts-expect-error An intercommunicator has no scan.
inter.scan(doubles, SUM);
// @ts-expect-error Nor an exclusive one.
inter.exscan(doubles, SUM);
// @ts-expect-error Nor a topology.
inter.cartCreate([1]);
// @ts-expect-error An intracommunicator has one group.
world.remoteGroup();
// @ts-expect-error Only a topology has neighbors.
world.neighborAllgather(doubles);

// @ts-expect-error A list of numbers is no buffer.
world.send([1, 2], 0);
// @ts-expect-error Not for a receive either.
world.recv([1, 2]);
// @ts-expect-error Nor in a descriptor.
world.bcast({ data: [1, 2] }, 0);
// @ts-expect-error Nor in a reduction.
world.allreduce([1, 2], SUM);
// @ts-expect-error A string is no buffer.
world.send('text', 0);
// @ts-expect-error A string is no rank.
world.send(doubles, '1');
// @ts-expect-error A send cannot be in place.
world.send(IN_PLACE, 0);
// @ts-expect-error A v form needs counts.
world.allgatherv(doubles, doubles);

// @ts-expect-error A split may give null.
world.split(world.rank === 0 ? null : 0).barrier();
// @ts-expect-error So may one of an intercommunicator, if the other side lacks the color.
inter.split(0).barrier();
// @ts-expect-error A grid may leave this rank out.
world.cartCreate([2]).shift(0);
// @ts-expect-error Only the root has the result.
world.gather(doubles, 0).fill(0);
// @ts-expect-error Nothing may have come yet.
world.iprobe().getCount(DOUBLE);
// @ts-expect-error A persistent request must be started, not waited on as a promise.
world.sendInit(doubles, 0).then(() => undefined);

const Particle = Datatype.record({ x: DOUBLE, id: INT64 });
const particles = Particle.array(1);
// @ts-expect-error A 64-bit field is a bigint.
particles.set(0, { x: 1, id: 7 });
// @ts-expect-error Every field is needed.
particles.set(0, { x: 1 });

typeOf(particles.get(0)).is<{ x: number; id: bigint }>(true);
typeOf(world.allgather(particles)).is<RecordArray<{ x: number; id: bigint }>>(true);
typeOf(world.allreduce(1, SUM)).is<number>(true);
typeOf(world.allreduce(1n, SUM)).is<bigint>(true);
typeOf(world.allreduce({ value: 1, index: 0 }, MAXLOC)).is<{ value: number; index: number }>(true);
typeOf(world.allreduce(doubles, Op.elementwise(Math.max))).is<Float64Array>(true);
typeOf(world.allreduce(IN_PLACE, doubles, SUM)).is<Float64Array>(true);
typeOf(world.reduce(doubles, SUM, 0)).is<Float64Array | null>(true);
typeOf(world.allgatherv(doubles).data).is<Float64Array>(true);
typeOf(world.split(0)).is<Intracomm>(true);
typeOf(inter.split(0)).is<Intercomm | null>(true);
typeOf(world.cartCreate([2])?.dup()).is<CartComm | undefined>(true);
typeOf(waitall([world.irecv(doubles), null])).is<Status[]>(true);

typeOf(await world.irecv(doubles)).is<Status>(true);
typeOf(world.objects.recv().value).is<unknown>(true);
typeOf(await world.objects.igather('a', 0)).is<string[] | null>(true);
const tasks = { length: async (text: string) => text.length, now: () => new Date() };
const pooled = await runPool(world, tasks, async (pool) => {
  // @ts-expect-error There is no such task.
  await pool.run('width', 'a');
  // @ts-expect-error The task takes a string.
  await pool.map('length', [1]);
  typeOf(await pool.run('now')).is<Date>(true);
  return pool.map('length', new Set(['a']));
});
typeOf(pooled).is<number[] | null>(true);
