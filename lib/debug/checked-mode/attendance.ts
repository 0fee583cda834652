/** How many collectives this rank has come to, on each communicator. */
import type { Snapshot } from './wait-graph.js';

/** Another rank may still be waiting on a communicator that this one has freed. */
const MOST_RETIRED = 1024;

const counts = new Map<string, number>();
const retired = new Set<string>();
let hasForgotten = false;

/** Returns the index of the collective that the rank has now come to. */
export function attend(comm: string): number {
  const index = counts.get(comm) ?? 0;
  counts.set(comm, index + 1);
  return index;
}

export function admit(comm: string): void {
  counts.set(comm, 0);
}

export function retire(comm: string): void {
  retired.add(comm);
  if (retired.size <= MOST_RETIRED) return;
  const [oldest] = retired;
  retired.delete(oldest);
  counts.delete(oldest);
  hasForgotten = true;
}

export function attendance(): Pick<Snapshot, 'entered' | 'hasForgotten'> {
  return { entered: Object.fromEntries(counts), hasForgotten };
}
