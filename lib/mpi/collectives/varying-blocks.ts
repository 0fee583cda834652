/** What the v and w forms share. */
import { checkInteger, COUNT, type Length } from '../../core/arguments.js';
import { allocate, arrivingPerItem, arrivingType } from '../../core/buffers/allocate.js';
import { displacementsOf, SEND_BLOCKS, type Blocks } from '../../core/buffers/blocks.js';
import { SEND, type Side } from '../../core/buffers/side.js';
import { NoArray, stageNothing } from '../../core/buffers/stage.js';
import type { Memory, VBuffer, View } from '../../core/buffers/types.js';
import { fail } from '../../errors/errors.js';
import type { Comm } from '../communicators/comm.js';
import { checkSameElements, perPeer } from './common.js';
import { stageFlat } from './flat.js';
import type { Partition } from './partition.js';

/** Blocks from many ranks, in an array that was allocated for them. */
export interface Gathered<Data> extends Partition {
  data: Data;
}

export function stageRootBlocks(comm: Comm, blocks: Blocks, buffer: unknown, used: boolean): View {
  return used ? blocks.stageV(buffer, perPeer(comm)) : stageNothing(blocks.side, NoArray.Ignored);
}

/**
 * Within one group a rank sends a block to itself, so both sides of that one can be compared.
 * @internal
 */
export function checkOwnBlock({ shape }: Comm, sent: Blocks | Side, received: Blocks | Side): void {
  if (shape.inter) return;
  const out = sent.bytesOf(shape.rank);
  const into = received.bytesOf(shape.rank);
  if (out === into) return;
  fail(
    'MPI_ERR_COUNT',
    `this rank would send itself ${out} bytes, but receive ${into}. Check counts[${shape.rank}].`,
  );
}

export function checkOwnElements(comm: Comm): void {
  if (!comm.shape.inter) checkSameElements();
}

/**
 * Allocates for the blocks that others send. `exchange` is given how many items this rank sends, in
 * one block or in `outgoing`, and returns how many each sender has for it, or null for none.
 */
export function roomForVarying(
  send: unknown,
  outgoing: Length | null,
  exchange: (counts: Float64Array) => Float64Array | null,
): { buffer: VBuffer; result: Gathered<Memory> } | null {
  const restage = (): readonly number[] => {
    if (outgoing === null) stageFlat(SEND, send);
    else SEND_BLOCKS.stageV(send, outgoing);
    return outgoing === null ? [SEND.count] : SEND_BLOCKS.counts;
  };
  const own = restage();
  const perItem = arrivingPerItem(SEND);
  const theirs = exchange(Float64Array.from(own, (count) => count * perItem));
  if (theirs === null) return null;

  restage();
  const counts = Array.from(theirs, (count) => checkInteger(count, "another rank's count", COUNT));
  const displs = displacementsOf(counts);
  const total = counts.reduce((sum, count) => sum + count, 0);
  const { data, type } = allocate(SEND, arrivingType(SEND), total);
  return { buffer: { data, type, counts, displs }, result: { data, counts, displs } };
}
