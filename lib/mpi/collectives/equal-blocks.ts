/** Sizing the blocks of the gathers, scatters and all-to-alls in which all blocks are equal. */
import {
  allocate,
  arrivingPerItem,
  arrivingType,
  type Allocation,
} from '../../core/buffers/allocate.js';
import { RECV, SEND, type Side } from '../../core/buffers/side.js';
import { setCount } from '../../core/buffers/stage.js';
import { fail } from '../../errors/errors.js';
import { checkSameElements, ranks } from './common.js';
import { stageFlat } from './flat.js';

/** Cuts a staged side into `blocks`, and returns the items in each. */
export function divide(side: Side, blocks: number, among = 'ranks'): number {
  const share = blocks === 0 ? 0 : side.count / blocks;
  if (!Number.isInteger(share)) {
    fail(
      'MPI_ERR_COUNT',
      `${side.name} holds ${side.contents}, which cannot be shared equally among ${blocks} ${among}. ` +
        'The v form takes unequal counts.',
    );
  }
  setCount(side, share);
  return share;
}

/** Fits the staged receive buffer to `blocks` blocks, each of `sent` items of the send buffer's. */
export function fitReceive(blocks: number, sent: number): void {
  const isAlike = RECV.type === SEND.type && SEND.itemSize > 0;
  if (isAlike && sent * blocks <= RECV.count) setCount(RECV, sent);
  else fitUnlikeReceive(blocks, sent);
}

function fitUnlikeReceive(blocks: number, sent: number): void {
  checkSameElements();
  const bytes = sent * SEND.itemSize;
  const share = bytes === 0 ? 0 : bytes / RECV.itemSize;
  if (!Number.isInteger(share)) {
    fail(
      'MPI_ERR_TYPE',
      `each rank sends ${bytes} bytes, which are not whole items of ${RECV.type.label}.`,
    );
  }
  if (share * blocks > RECV.count) {
    fail(
      'MPI_ERR_COUNT',
      `the receive buffer holds ${RECV.contents}, but ${ranks(blocks)} send${blocks === 1 ? 's' : ''} ` +
        `${share} each. Pass ${share * blocks}, or leave it out.`,
    );
  }
  setCount(RECV, share);
}

/** Room for `incoming` blocks, each like one of the `outgoing` blocks of `send`. */
export function roomForBlocks(send: unknown, outgoing: number, incoming: number): Allocation {
  stageFlat(SEND, send);
  const share = divide(SEND, outgoing) * arrivingPerItem(SEND);
  return allocate(SEND, arrivingType(SEND), share * incoming);
}
