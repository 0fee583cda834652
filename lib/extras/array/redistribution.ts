/** Moves an array from one distribution to another, by `MPI_Alltoallw`. */
import type { Datatype, Intracomm } from '../../index.js';
import { planCopy, type Copy } from './copy.js';
import { Datatypes } from './datatypes.js';
import type { Distribution } from './distribution.js';
import { newArray, type Element } from './elements.js';
import type { TypedArray } from './types.js';
import {
  denseView,
  intersect,
  permute,
  transposed,
  volumeOf,
  type Box,
  type View,
} from './views.js';

export interface Route {
  readonly source: Distribution;
  readonly target: Distribution;
  /** Axis `k` of the target is axis `axes[k]` of the source. */
  readonly axes: readonly number[];
  /** Each rank's number in the target's communicator; null if it is the same. */
  readonly targetRanks: readonly number[] | null;
}

/** One side of an `alltoallw`, without its array. */
interface Blocks {
  readonly counts: number[];
  readonly displs: number[];
  readonly types: Datatype[];
}

interface Round {
  /** From the source into the staging array. */
  readonly packs: Copy[];
  readonly send: Blocks;
  readonly receive: Blocks;
}

/** A transpose is packed in rounds of about this size, which are sent while they are in the cache. */
const ROUND_BYTES = 2 ** 19;
/** But among many ranks, rounds grow so that their messages don't shrink below this. */
const MESSAGE_BYTES = 2 ** 16;
/** MPI is slow at picking shorter pieces than this out of an array. */
const SHORTEST_RUN_BYTES = 128;
/** The plan has lists for each round, so that their number is bounded. */
const MOST_ROUNDS = 64;

/** Slice `index` of `count`, along the first axis that is long enough, or else the longest. */
function sliceOf(box: Box | null, index: number, count: number): Box | null {
  if (box === null || count === 1) return box;
  const enough = Math.min(count, Math.max(...box.shape));
  const axis = box.shape.findIndex((length) => length >= enough);
  const [first, end] = [index, index + 1].map((k) => Math.floor((k * box.shape[axis]) / count));
  if (first === end) return null;
  return {
    start: box.start.with(axis, box.start[axis] + first),
    shape: box.shape.with(axis, end - first),
  };
}

/**
 * All boxes are in the target's axes. Where the rows of the source stay rows, MPI takes the cells
 * from one array to the other. Otherwise it would pick them one by one, so the sender first
 * transposes them by tiles.
 */
export class Redistribution {
  readonly #comm: Intracomm;
  readonly #types: Datatypes;
  readonly #own: Copy | null;
  readonly #rounds: Round[] = [];
  readonly #staging: TypedArray | null;

  constructor(comm: Intracomm, element: Element, { source, target, axes, targetRanks }: Route) {
    this.#comm = comm;
    this.#types = new Datatypes(element);
    const turned = (box: Box | null) =>
      box && { start: permute(box.start, axes), shape: permute(box.shape, axes) };
    const back = axes.map((_, axis) => axes.indexOf(axis));
    const inSource = ({ start, shape }: Box) =>
      transposed(source.viewOf({ start: permute(start, back), shape: permute(shape, back) }), axes);

    const held = turned(source.box);
    const kept = intersect(held, target.box);
    this.#own = kept && planCopy(inSource(kept), target.viewOf(kept));
    const forOthers = (boxOf: (rank: number) => Box | null) =>
      Array.from({ length: comm.size }, (_, rank) => (rank === comm.rank ? null : boxOf(rank)));
    const outgoing = forOthers((rank) =>
      intersect(held, target.boxOf(targetRanks?.[rank] ?? rank)),
    );
    const incoming = forOthers((rank) => intersect(turned(source.boxOf(rank)), target.box));

    const lastMoved = axes.findLastIndex((from, axis) => from !== axis);
    const runBytes = volumeOf(target.shape.slice(lastMoved + 1)) * element.bytes;
    const packs = lastMoved >= 0 && runBytes < SHORTEST_RUN_BYTES;
    const roundBytes = Math.max(ROUND_BYTES, MESSAGE_BYTES * comm.size);
    const leavingBytes = volumeOf(source.largestShape) * element.bytes * (1 - 1 / comm.size);
    const count = packs ? Math.min(Math.ceil(leavingBytes / roundBytes), MOST_ROUNDS) : 1;
    let longest = 0;
    for (let index = 0; index < count; index++) {
      const copies: Copy[] = [];
      let length = 0;
      const pack = (box: Box): View => {
        const packed = denseView(box.shape, length);
        length += volumeOf(box.shape);
        copies.push(planCopy(inSource(box), packed));
        return packed;
      };
      const slices = (boxes: (Box | null)[]) => boxes.map((box) => sliceOf(box, index, count));
      this.#rounds.push({
        send: this.#blocksOf(slices(outgoing), packs ? pack : inSource),
        receive: this.#blocksOf(slices(incoming), (box) => target.viewOf(box)),
        packs: copies,
      });
      longest = Math.max(longest, length);
    }
    this.#staging = packs ? newArray(element, longest) : null;
  }

  /** Collective. The arrays must not share memory. */
  run(source: TypedArray, target: TypedArray): void {
    const data = this.#staging ?? source;
    for (const { packs, send, receive } of this.#rounds) {
      for (const pack of packs) pack(source, data);
      this.#comm.alltoallw({ data, ...send }, { data: target, ...receive });
    }
    this.#own?.(source, target);
  }

  free(): void {
    this.#types.free();
  }

  #blocksOf(boxes: (Box | null)[], viewOf: (box: Box) => View): Blocks {
    const { element } = this.#types;
    const nothing = { type: element.type, count: 0, offset: 0 };
    const items = boxes.map((box) => (box === null ? nothing : this.#types.itemsOf(viewOf(box))));
    return {
      counts: items.map(({ count }) => count),
      displs: items.map(({ offset }) => offset * element.bytes),
      types: items.map(({ type }) => type),
    };
  }
}
