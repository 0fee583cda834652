// Compiled and never run: the types of objects and of the pool.
import { init, registerClass } from 'node-mpi';
import type { CartComm, Comm, Intercomm, Objects, Request } from 'node-mpi';
import { runPool } from 'node-mpi/pool';

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(same: Same<Actual, Expected>): void;
};

declare const inter: Intercomm;
declare const grid: CartComm;
const world = init();
const { signal } = new AbortController();

export const anyComm: Comm = grid;
export const anyObjects: Objects = grid.objects;
typeOf(grid.objects.neighborAllgather('a')).is<(string | null)[]>(true);
typeOf(await grid.objects.ineighborAlltoall([1, 2])).is<(number | null)[]>(true);
// @ts-expect-error Only a topology has neighbors.
world.objects.neighborAllgather('a');
typeOf(world.objects.issend('a', 0, 0, { trimViews: true })).is<Request>(true);
// @ts-expect-error There is no such option.
world.objects.bcast('a', 0, { trim: true });

world.print('rank', world.rank);
// @ts-expect-error Two groups have no one order of ranks.
inter.print('a');

class Money {
  private constructor(readonly cents: bigint) {}
  static of(cents: bigint): Money {
    return new Money(cents);
  }
}
registerClass(Money);
registerClass(Money, { encode: (money) => money.cents, decode: (cents) => Money.of(cents) });
// @ts-expect-error A decode takes what the encode gives.
registerClass(Money, { encode: (money) => `${money.cents}`, decode: Money.of });
// @ts-expect-error And gives an instance.
registerClass(Money, { decode: () => new Date() });
// @ts-expect-error An instance is no class.
registerClass(Money.of(1n));

const tasks = { length: async (text: string) => text.length, now: () => new Date() };
await runPool(
  world,
  tasks,
  async (pool) => {
    typeOf(await pool.run('length', 'a', { signal })).is<number>(true);
    typeOf(await pool.run('now', undefined, { signal })).is<Date>(true);
    typeOf(await pool.each('now')).is<Date[]>(true);
    typeOf(await pool.each('length', 'a', { trimViews: false })).is<number[]>(true);
    // @ts-expect-error The task takes a string.
    await pool.each('length', 1);
    // @ts-expect-error The options are not the input.
    await pool.run('now', { signal });
    // @ts-expect-error A map is always in order.
    await pool.map('length', ['a'], { ordered: true });
    for await (const { value } of pool.stream('length', ['a'], { ordered: true })) {
      typeOf(value).is<number>(true);
    }
  },
  { trimViews: true },
);
