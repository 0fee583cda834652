/** Erroneous programs. The report of each must show every line that is marked `// shown`. */
import type { Intracomm } from 'node-mpi';

export interface Mistake {
  readonly ranks?: number;
  /** What the job's standard error must hold. */
  readonly report: RegExp;
  readonly run: (world: Intracomm, rank: number) => unknown;
}

/** By the rule that each one checks. */
export type Mistakes = Record<string, Mistake>;

export const doubles = (length = 4): Float64Array => new Float64Array(length);

/** Keeps the thread busy, as a long computation does. */
export function compute(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
