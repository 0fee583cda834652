/** What the parallel sorts do with their blocks of values. */
import { MAX, type Intracomm } from 'node-mpi';

export function concat(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** One sorted block out of two. */
export function merge(first: Float64Array, second: Float64Array): Float64Array {
  const merged = new Float64Array(first.length + second.length);
  let i = 0;
  let j = 0;
  while (i < first.length && j < second.length) {
    merged[i + j] = first[i] <= second[j] ? first[i++] : second[j++];
  }
  merged.set(i < first.length ? first.subarray(i) : second.subarray(j), i + j);
  return merged;
}

/** The values up to `pivot`, and those above it. */
export function splitAt(block: Float64Array, pivot: number): [Float64Array, Float64Array] {
  const low = new Float64Array(block.length);
  const high = new Float64Array(block.length);
  let lows = 0;
  let highs = 0;
  for (const value of block) {
    if (value <= pivot) low[lows++] = value;
    else high[highs++] = value;
  }
  return [low.subarray(0, lows), high.subarray(0, highs)];
}

/** Gives `block` to `partner`, and returns the one that it gives us, of whatever length. */
export function swapBlocks(comm: Intracomm, block: Float64Array, partner: number): Float64Array {
  const sending = comm.isend(block, partner);
  const received = new Float64Array(comm.probe(partner).bytes / block.BYTES_PER_ELEMENT);
  comm.recv(received, partner);
  sending.wait();
  return received;
}

/** A rank's sorted block, for the sorts that are made of compare-split steps. */
export class SortedBlock {
  values: Float64Array;
  readonly #comm: Intracomm;
  readonly #capacity: number;

  /** Collective. `values` must be sorted. */
  constructor(comm: Intracomm, values: Float64Array) {
    this.values = values;
    this.#comm = comm;
    this.#capacity = comm.allreduce(values.length, MAX);
  }

  /**
   * Merges with the block of `partner`; the lower rank keeps the lower part. It fills up to the
   * size of the largest block, as if the short ones were padded with infinities: if blocks kept
   * their uneven sizes, a small one would be a bottleneck and an empty one a wall.
   */
  compareSplit(partner: number): void {
    const merged = merge(this.values, swapBlocks(this.#comm, this.values, partner));
    const isLower = this.#comm.rank < partner;
    this.values = isLower ? merged.subarray(0, this.#capacity) : merged.subarray(this.#capacity);
  }

  /** Compare-split on the pairs (0,1) (2,3) ... in even phases, and (1,2) (3,4) ... in odd ones. */
  oddEvenPhase(phase: number): void {
    const { rank, size } = this.#comm;
    const partner = rank % 2 === phase % 2 ? rank + 1 : rank - 1;
    if (partner >= 0 && partner < size) this.compareSplit(partner);
  }
}
