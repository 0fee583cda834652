/**
 * The loops to time. To add one: a line here, the loop in loops/, and, unless one there already
 * leaves the same results, the C loop in c/loops.c. One in python/loops.py is optional.
 */

export interface LoopRow {
  name: string;
  /** The table that it stands in. */
  section: 'messages' | 'collectives' | 'one-sided' | 'beyond';
  /** The loop's name in TypeScript and Python. */
  loop: string;
  /** The C loop's name, if it is another. */
  reference?: string;
  /** Bytes a message; the row is timed at each. */
  sizes: number[];
  /** How many messages the arrays hold. The default is 1. */
  blocks?: (bytes: number, ranks: number) => number;
  /** What an iteration's time is divided by. The default is 1. */
  steps?: number | 'blocks';
  /** Shows bytes or messages a second in place of the time. */
  display?: 'bandwidth' | 'rate';
  /** The highest ratio to C's time that is good enough, below 64 KiB and from there up. */
  targets?: {
    small?: number;
    large?: number;
    /** In place of `small`: seconds beyond C's time. */
    margin?: number;
  };
}

export const KiB = 1024;
const MiB = 1024 * KiB;
export const LARGE_BYTES = 64 * KiB;

const ALL_SIZES = [8, 128, KiB, 8 * KiB, 64 * KiB, 512 * KiB, 4 * MiB];
const FEW_SIZES = [8, 64 * KiB, MiB];
const HALO_SIDE = 128;
const OP_BYTES = 100_000 * 8;

const large = 1.03;
const fast = { small: 1.15, large };
const perRank = (_bytes: number, ranks: number) => ranks;
const window = {
  loop: 'window',
  blocks: (bytes: number) => Math.min(64, (8 * MiB) / bytes),
  steps: 'blocks',
  targets: { small: 1.5, large },
} as const;

function section(name: LoopRow['section'], rows: Omit<LoopRow, 'section'>[]): LoopRow[] {
  return rows.map((row) => ({ ...row, section: name }));
}

// prettier-ignore
export const LOOP_ROWS: LoopRow[] = [
  ...section('messages', [
    { name: 'ping-pong', loop: 'pingpong', sizes: ALL_SIZES, steps: 2, targets: fast },
    { name: 'message rate', ...window, sizes: [8], display: 'rate' },
    { name: 'bandwidth', ...window, sizes: ALL_SIZES, display: 'bandwidth' },
    { name: 'halo exchange', loop: 'halo', sizes: [HALO_SIDE * 8], blocks: () => HALO_SIDE,
      targets: { small: 1.1 } },
  ]),
  ...section('collectives', [
    { name: 'barrier', loop: 'barrier', sizes: [0], targets: fast },
    { name: 'bcast', loop: 'bcast', sizes: FEW_SIZES, targets: fast },
    { name: 'allreduce', loop: 'allreduce', sizes: FEW_SIZES, targets: fast },
    { name: 'allreduce of a number', loop: 'scalarAllreduce', reference: 'allreduce', sizes: [8],
      targets: fast },
    { name: 'reduce', loop: 'reduce', sizes: FEW_SIZES, targets: { large } },
    ...['gather', 'scatter', 'allgather', 'alltoall'].map((name) => (
      { name, loop: name, sizes: FEW_SIZES, blocks: perRank, targets: { large } })),
    { name: 'allreduce with Op.create', loop: 'userOp', sizes: [OP_BYTES], targets: { large: 1.5 } },
    { name: 'allreduce with Op.elementwise', loop: 'elementwiseOp', reference: 'userOp',
      sizes: [OP_BYTES], targets: { large: 1.5 } },
  ]),
  ...section('one-sided', [
    { name: 'put and flush', loop: 'put', sizes: FEW_SIZES, targets: { margin: 100e-9, large } },
    { name: 'get and flush', loop: 'get', sizes: FEW_SIZES, targets: { large } },
    { name: 'fetchAndOp of a number', loop: 'fetchAndOp', sizes: [8] },
  ]),
  ...section('beyond', [
    { name: 'awaited ping-pong', loop: 'awaitedPingpong', reference: 'pingpong', sizes: [8, MiB],
      steps: 2, targets: { small: 2.5 } },
    { name: 'awaited allreduce', loop: 'awaitedAllreduce', reference: 'allreduce', sizes: [8] },
    { name: 'object ping-pong', loop: 'objectPingpong', reference: 'pingpong', sizes: [8], steps: 2 },
    { name: 'nested object ping-pong', loop: 'nestedObjectPingpong', reference: 'pingpong',
      sizes: [8], steps: 2 },
    { name: 'object with an array', loop: 'arrayObjectPingpong', reference: 'pingpong', sizes: [MiB],
      steps: 2 },
    { name: 'object bcast', loop: 'objectBcast', reference: 'bcast', sizes: [8] },
  ]),
];
