/** Small patterns of communication and data that many cases share. */
import { PROC_NULL, type Comm } from 'node-mpi';

/** More bytes than any library sends eagerly. */
export const LARGE = 1 << 18;

export function ints(...values: number[]): Int32Array<ArrayBuffer> {
  return Int32Array.from(values);
}

/** An array whose -1s show what a call left alone. */
export function blank(length: number): Int32Array<ArrayBuffer> {
  return new Int32Array(length).fill(-1);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** This rank's neighbors on a ring. On one rank both are the rank itself. */
export function ring({ rank, size }: Comm): { next: number; previous: number } {
  return { next: (rank + 1) % size, previous: (rank + size - 1) % size };
}

/** Repeats `attempt` until it gives something. */
export function poll<T>(attempt: () => T | null): T {
  for (;;) {
    const result = attempt();
    if (result !== null) return result;
  }
}

/** Blocks this thread without calling MPI. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

const ENOUGH_USES = 40;

/** Uses `array` until its place is known, in blocking calls, which leave it transferable. */
export function worn<T extends ArrayBufferView>(comm: Comm, array: T): T {
  for (let i = 0; i < ENOUGH_USES; i++) comm.send(array, PROC_NULL);
  for (let i = 0; i < ENOUGH_USES; i++) comm.recv(array, PROC_NULL);
  return array;
}
