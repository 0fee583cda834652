import type { Versions } from './versions.js';

/**
 * One thing that some libraries lack or get wrong. The texts are Markdown, and become a row of
 * docs/known-issues.md.
 */
export type Fault = {
  readonly libraries: readonly Versions[];
  /** What goes wrong in a C program. */
  readonly problem: string;
} & (
  | {
      /** What node-mpi does, so that a program need not. */
      readonly handling: string;
    }
  | {
      /** What a program has to do about it. */
      readonly advice: string;
    }
);

export type Faults = Readonly<Record<string, Fault>>;
