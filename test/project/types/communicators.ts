// Compiled and never run. Each line after `@ts-expect-error` must fail to compile, and no other.
import { dimsCreate, init } from 'node-mpi';
import type { CartComm, Comm, Intercomm, Intracomm, MpiFile, Win } from 'node-mpi';

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(same: Same<Actual, Expected>): void;
};

declare const either: Comm;
declare const inter: Intercomm;
declare const grid: CartComm;
declare const file: MpiFile;
declare const win: Win<Float64Array>;
declare const some: number;
declare const list: number[];
const world = init();

typeOf(world.split(some, 0)).is<Intracomm>(true);
typeOf(grid.split(some)).is<Intracomm>(true);
typeOf(world.split(some > 0 ? 0 : null)).is<Intracomm | null>(true);
typeOf(inter.split(some)).is<Intercomm | null>(true);
typeOf(either.split(some)).is<Comm | null>(true);

typeOf(dimsCreate(some, 2)).is<[number, number]>(true);
typeOf(dimsCreate(some, [0, 1, some])).is<[number, number, number]>(true);
typeOf(dimsCreate(some, some > 0 ? 1 : 2)).is<[number] | [number, number]>(true);
typeOf(dimsCreate(some, some)).is<number[]>(true);
typeOf(dimsCreate(some, list)).is<number[]>(true);
typeOf(dimsCreate(some, new Int32Array(2))).is<number[]>(true);
typeOf(dimsCreate(some, 1000)).is<number[]>(true);
// @ts-expect-error Two dimensions have no third.
dimsCreate(some, 2)[2].toFixed();

grid.setErrhandler((_, subject) => typeOf(subject).is<CartComm>(true));
file.setErrhandler((_, subject) => typeOf(subject).is<MpiFile>(true));
win.setErrhandler((_, subject) => typeOf(subject).is<Win<Float64Array>>(true));
