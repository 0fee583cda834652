/** The addon's collectives, and how each one lays out its two sides. */
import type { Addon } from '../../core/addon.js';

export const enum Blocks {
  None,
  /** The frame's count is all of it. */
  One,
  /** The frame's count is that of each peer's or neighbor's block. */
  Each,
  /** A list has the counts. */
  Listed,
  /** A list has the counts and the types. */
  Typed,
}

export interface Pattern {
  readonly send: Blocks;
  readonly recv: Blocks;
  /** Which way the data goes, if it has a root. */
  readonly rooted?: 'from' | 'to';
  readonly reduces?: true;
  readonly neighbors?: true;
}

const TABLE = {
  barrier: { send: Blocks.None, recv: Blocks.None },
  bcast: { send: Blocks.None, recv: Blocks.One, rooted: 'from' },
  gather: { send: Blocks.One, recv: Blocks.Each, rooted: 'to' },
  gatherv: { send: Blocks.One, recv: Blocks.Listed, rooted: 'to' },
  scatter: { send: Blocks.Each, recv: Blocks.One, rooted: 'from' },
  scatterv: { send: Blocks.Listed, recv: Blocks.One, rooted: 'from' },
  allgather: { send: Blocks.One, recv: Blocks.Each },
  allgatherv: { send: Blocks.One, recv: Blocks.Listed },
  alltoall: { send: Blocks.Each, recv: Blocks.Each },
  alltoallv: { send: Blocks.Listed, recv: Blocks.Listed },
  alltoallw: { send: Blocks.Typed, recv: Blocks.Typed },
  reduce: { send: Blocks.One, recv: Blocks.One, rooted: 'to', reduces: true },
  allreduce: { send: Blocks.One, recv: Blocks.One, reduces: true },
  scan: { send: Blocks.One, recv: Blocks.One, reduces: true },
  exscan: { send: Blocks.One, recv: Blocks.One, reduces: true },
  reduceScatter: { send: Blocks.One, recv: Blocks.One, reduces: true },
  reduceScatterBlock: { send: Blocks.One, recv: Blocks.One, reduces: true },
  neighborAllgather: { send: Blocks.One, recv: Blocks.Each, neighbors: true },
  neighborAllgatherv: { send: Blocks.One, recv: Blocks.Listed, neighbors: true },
  neighborAlltoall: { send: Blocks.Each, recv: Blocks.Each, neighbors: true },
  neighborAlltoallv: { send: Blocks.Listed, recv: Blocks.Listed, neighbors: true },
  neighborAlltoallw: { send: Blocks.Typed, recv: Blocks.Typed, neighbors: true },
} satisfies Partial<Record<keyof Addon, Pattern>>;

export type CollectiveName = keyof typeof TABLE;

export const COLLECTIVES: Record<CollectiveName, Pattern> = TABLE;
