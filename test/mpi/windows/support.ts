import { library, Win, type Intracomm } from 'node-mpi';
import { test } from '../../support/ranks.js';
import { suffers } from '../../support/versions.js';

export const next = ({ rank, size }: Intracomm) => (rank + 1) % size;
export const previous = ({ rank, size }: Intracomm) => (rank + size - 1) % size;

/** Whether a component of Open MPI serves `win` whose known faults are refused. */
export function usesRdma(world: Intracomm, win: Win): boolean {
  return suffers(library(), 'rdmaShortcutIsWrong') && win.flavor === 'create' && world.size > 1;
}

export function usesOpenMpi4Rdma(world: Intracomm, win: Win): boolean {
  return usesRdma(world, win) && suffers(library(), 'rdmaFetchesWrongly');
}

/** Makes a zeroed window of `length` elements on each rank. */
export type Make = (Elements, length: number) => Win;

export function makers(world: Intracomm): Record<string, Make> {
  return {
    created: (Elements, length) =>
      Win.create(world, Elements.array?.(length) ?? new Elements(length)),
    allocated: (Elements, length) => Win.allocate(world, Elements, length),
    shared: (Elements, length) => Win.allocateShared(world, Elements, length),
  };
}

/** Libraries have a separate implementation for each way to make a window. */
export function testEachFlavor(rule: string, body: (world: Intracomm, make: Make) => unknown) {
  for (const flavor of ['created', 'allocated', 'shared']) {
    test(`${rule} (${flavor})`, async (world) => void (await body(world, makers(world)[flavor])));
  }
}

/** Runs `accesses` between two fences. */
export function fenced(win: Win, accesses: () => void): void {
  win.fence();
  accesses();
  win.fence();
}

/** Runs `accesses` with all ranks locked. Afterwards every rank's are visible everywhere. */
export function locked(world: Intracomm, win: Win, accesses: () => void): void {
  world.barrier();
  win.lockAll();
  accesses();
  win.flushAll();
  world.barrier();
  win.sync();
  win.unlockAll();
}

/** Collects garbage, and overwrites the memory that this freed. */
export function collect(): void {
  globalThis.gc!();
  globalThis.gc!();
  for (const bytes of [8, 64, 8192, 65536]) {
    for (let i = 0; i < 20; i++) new Uint8Array(new ArrayBuffer(bytes)).fill(0xee);
  }
}

/** Whether the target of `reference` is still there after a collection. */
export async function survives(reference: WeakRef<object>): Promise<boolean> {
  await new Promise(setImmediate);
  collect();
  return reference.deref() !== undefined;
}
