import type { Intracomm } from 'node-mpi';

/** What a loop works on. Its C loop gets the same, down to the arrays' memory. */
export interface Bench {
  world: Intracomm;
  /** `blocks` messages of `count` doubles, different on each rank. */
  send: Float64Array;
  /** As long as `send`. The loop must leave in it what its C loop does. */
  recv: Float64Array;
  count: number;
  blocks: number;
  /** The other rank of this one's pair, half the world away; `PROC_NULL` for the odd one out. */
  peer: number;
  /** Whether this rank is the first of its pair. */
  leads: boolean;
  /** Has `resource` freed when the row is done, and returns it. */
  keep: <T extends { free(): void }>(resource: T) => T;
}

/** The timed part of a loop. */
export type Run = (iterations: number) => void | Promise<void>;

/** Loops by name. Each sets itself up, off the clock, and returns its timed part. */
export type Loops = Record<string, (bench: Bench) => Run>;

const FILLERS = 64;

/** Gives a function that writes all of `send` anew for an iteration, by `memset` as C does. */
export function rewriter({ world, send }: Bench): (iteration: number) => void {
  const bytes = new Uint8Array(send.buffer);
  return (iteration) => bytes.fill((iteration + world.rank) % FILLERS);
}
