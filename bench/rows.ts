/**
 * The loops to time. To add one: a line here, the loop in loops/, and, unless one there already
 * leaves the same results, the C loop in c/loops.c. One in python/loops.py is optional.
 */

export interface LoopRow {
  name: string;
  /** The table that it stands in. */
  section: 'messages' | 'collectives' | 'one-sided' | 'beyond' | 'arrays';
  /** The loop's name in TypeScript and Python. */
  loop: string;
  /** The C loop's name, if it is another. */
  reference?: string;
  /** Bytes a message; the row is timed at each. */
  sizes: number[];
  /** Those of the sizes that stand in the headline table instead. */
  everyday?: number[];
  /** How many messages the arrays hold. The default is 1. */
  blocks?: (bytes: number, ranks: number) => number;
  /** What an iteration's time is divided by. The default is 1. */
  steps?: number | 'blocks';
  /** Shows bytes or messages a second in place of the time. */
  display?: 'bandwidth' | 'rate';
  /** The highest ratio to C's time that is good enough, below 64 KiB and from there up. */
  targets?: {
    small?: number;
    /** The default is `LARGE_TARGET`; null for none. */
    large?: number | null;
    /** In place of `small`: seconds beyond C's time. */
    margin?: number;
  };
}

const KiB = 1024;
const MiB = 1024 * KiB;
export const LARGE_BYTES = 64 * KiB;
export const LARGE_TARGET = 1.1;

const ALL_SIZES = [8, KiB, 8 * KiB, 64 * KiB, 512 * KiB, 4 * MiB];
const TWO_SIZES = [8, MiB];
/** A block of 64 x 64 and its halo. */
const HALO_SIDE = 66;
const OP_BYTES = 100_000 * 8;

const perRank = (_bytes: number, ranks: number) => ranks;
const everyday = (bytes: number) => ({ sizes: [bytes], everyday: [bytes] });
const halo = { ...everyday(HALO_SIDE * 8), blocks: () => HALO_SIDE };
const exchange = { sizes: [HALO_SIDE * 8], blocks: () => HALO_SIDE, targets: { small: 1.1 } };
const SQUARE_SIDE = 2048;
const square = {
  sizes: [SQUARE_SIDE * 8],
  blocks: (_bytes: number, ranks: number) => Math.ceil(SQUARE_SIDE / ranks),
  targets: { small: 1.1 },
};
const window = {
  loop: 'window',
  blocks: (bytes: number) => Math.min(64, (8 * MiB) / bytes),
  steps: 'blocks',
} as const;
/** Such a receive is copied on some libraries: see docs/reference/buffers.md. */
const postedInAdvance = { large: null };

function section(name: LoopRow['section'], rows: Omit<LoopRow, 'section'>[]): LoopRow[] {
  return rows.map((row) => ({ ...row, section: name }));
}

// prettier-ignore
export const LOOP_ROWS: LoopRow[] = [
  ...section('messages', [
    { name: 'ping-pong', loop: 'pingpong', sizes: ALL_SIZES, everyday: [8, 512 * KiB], steps: 2,
      targets: { small: 1.15 } },
    { name: 'ping-pong, freshly written', loop: 'freshPingpong', ...everyday(512 * KiB), steps: 2 },
    { name: 'ping-pong, echoed', loop: 'echo', ...everyday(MiB), steps: 2 },
    { name: 'ping-pong, posted in advance', loop: 'postedPingpong', ...everyday(512 * KiB), steps: 2,
      targets: postedInAdvance },
    { name: 'ping-pong of new subarrays', loop: 'subarrayPingpong', ...everyday(8), blocks: () => 64,
      steps: 2, targets: { small: 1.5 } },
    { name: 'sendrecv', loop: 'sendrecv', sizes: TWO_SIZES, everyday: [8], targets: { small: 1.3 } },
    { name: '64 requests and waitall', ...window, ...everyday(8), targets: { small: 1.7 } },
    { name: 'halo', loop: 'halo', ...halo, targets: { small: 1.5 } },
    { name: 'halo, persistent', loop: 'persistentHalo', ...halo, targets: { small: 1.1 } },
    { name: 'bandwidth', ...window, sizes: ALL_SIZES.slice(1), display: 'bandwidth',
      targets: { small: 1.7, ...postedInAdvance } },
  ]),
  ...section('collectives', [
    { name: 'barrier', loop: 'barrier', sizes: [0], targets: { small: 1.15 } },
    { name: 'bcast', loop: 'bcast', sizes: TWO_SIZES, everyday: [MiB], targets: { small: 1.15 } },
    { name: 'bcast, freshly written', loop: 'freshBcast', ...everyday(MiB) },
    { name: 'allreduce', loop: 'allreduce', sizes: TWO_SIZES, everyday: [8], targets: { small: 1.15 } },
    { name: 'allreduce of a number', loop: 'scalarAllreduce', reference: 'allreduce', sizes: [8],
      targets: { small: 1.15 } },
    { name: 'reduce', loop: 'reduce', sizes: TWO_SIZES },
    { name: 'gather', loop: 'gather', sizes: TWO_SIZES, blocks: perRank },
    { name: 'scatter', loop: 'scatter', sizes: TWO_SIZES, blocks: perRank },
    { name: 'allgather', loop: 'allgather', sizes: TWO_SIZES, everyday: [8], blocks: perRank,
      targets: { small: 1.3 } },
    { name: 'allgatherv', loop: 'allgatherv', ...everyday(8), blocks: perRank, targets: { small: 1.8 } },
    { name: 'alltoall', loop: 'alltoall', sizes: [8, 64 * KiB], everyday: [64 * KiB], blocks: perRank,
      targets: { large: 1.25 } },
    { name: 'alltoall, freshly written', loop: 'freshAlltoall', ...everyday(64 * KiB), blocks: perRank,
      targets: { large: 1.25 } },
    { name: 'allreduce with Op.create', loop: 'userOp', sizes: [OP_BYTES], targets: { large: 1.5 } },
    { name: 'allreduce with Op.elementwise', loop: 'elementwiseOp', reference: 'userOp',
      sizes: [OP_BYTES], targets: { large: 1.5 } },
  ]),
  ...section('one-sided', [
    { name: 'put and flush', loop: 'put', sizes: TWO_SIZES, targets: { margin: 100e-9 } },
    { name: 'get and flush', loop: 'get', sizes: TWO_SIZES },
    { name: 'fetchAndOp of a number', loop: 'fetchAndOp', sizes: [8] },
  ]),
  ...section('beyond', [
    { name: 'awaited ping-pong', loop: 'awaitedPingpong', reference: 'pingpong', sizes: TWO_SIZES,
      everyday: [8], steps: 2, targets: { small: 2.5, ...postedInAdvance } },
    { name: 'awaited allreduce', loop: 'awaitedAllreduce', reference: 'allreduce', sizes: [8] },
    { name: 'object ping-pong', loop: 'objectPingpong', reference: 'pingpong', sizes: [8], steps: 2 },
    { name: 'nested object ping-pong', loop: 'nestedObjectPingpong', reference: 'pingpong',
      sizes: [8], steps: 2 },
    { name: 'object with an array', loop: 'arrayObjectPingpong', reference: 'pingpong', sizes: [MiB],
      steps: 2, targets: { large: null } },
    { name: 'object bcast', loop: 'objectBcast', reference: 'bcast', sizes: [8] },
  ]),
  ...section('arrays', [
    { name: 'exchange of rows', loop: 'exchangeRows', ...exchange },
    { name: 'exchange of columns', loop: 'exchangeColumns', ...exchange },
    { name: 'exchange of both', loop: 'exchangeBoth', ...exchange },
    { name: 'copyTo columns from 2048 rows', loop: 'redistribute', ...square },
    { name: 'copyTo the transpose of 2048 rows', loop: 'transpose', ...square },
  ]),
];
