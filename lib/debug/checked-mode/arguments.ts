/** Looks at the datatypes of every call that moves data, before anything else does. */
import type { Addon } from '../../core/addon.js';
import type { Side } from '../../core/buffers/side.js';
import type { View } from '../../core/buffers/types.js';
import { BufferField, Slot } from '../../core/frame.js';
import { TargetSlot } from '../../mpi/windows/target.js';
import { Blocks, COLLECTIVES, type CollectiveName } from '../interception/collectives.js';
import { isRoot, knownComm } from '../interception/communicators.js';
import { core, frame, interceptEach, keysOf, namesLike, worldRank } from '../interception/core.js';
import { describeCall } from './calls.js';
import { findMisfit, findOverlap, type Block } from './layouts.js';
import { report } from './report.js';
import { hasArray, partnersOf, spellContents } from './terms.js';
import { mapOf } from './type-maps.js';

const SENDING = /^(send|psendInit|pack(External)?|winPut|winAccumulate|file_i?write(?!.*End).*)$/;
const RECEIVING =
  /^(m?recv|precvInit|sendrecvReplace|unpack(External)?|winGet|file_i?read(?!.*End).*)$/;
const BOTH = /^(sendrecv|reduceLocal|winGetAccumulate|winFetchAndOp)$/;
const WRITING_TO_TARGET = ['winPut', 'winAccumulate', 'winGetAccumulate'] as const;

function checkElements(side: Side, blocks: readonly Block[]): void {
  const element = side.kind.type;
  if (element.layout.extent === 1 || element.id === core.FREED) return;
  const misfit = findMisfit(blocks, mapOf(element.use("the array's type")));
  if (misfit === null) return;
  const { at, type, field } = misfit;
  const found =
    field?.type === type ? `the middle of one ${type}` : `${field?.type ?? "a record's padding"}`;
  core.fail(
    'MPI_ERR_TYPE',
    `checked mode: ${side.name} is an array of ${element.label}, but its datatype has ${type} at ` +
      `byte ${side.offset + at}, where the array has ${found}. MPI does not convert. Correct the ` +
      'type, or to take the bytes as they are, pass them as a Uint8Array.',
  );
}

function checkApart(blocks: readonly Block[], what: string, contents: string): void {
  const at = findOverlap(blocks);
  if (at === null) return;
  report({
    name: 'overlapping receive',
    summary: `rank ${worldRank} would have byte ${at} of ${what} written twice.`,
    parties: [{ call: describeCall(contents) }],
    advice:
      'Items may overlap only where they are read. Check strides, displacements and extents, ' +
      'and which of them are in bytes.',
  });
}

/** `count` items in a row, or a block for each entry of a v or w form's `list`. */
function checkSide(side: Side, writes: boolean, blocks: number | readonly Block[]): void {
  if (!hasArray(side)) return;
  if (typeof blocks === 'number') {
    if (blocks === 0 || side.type === side.kind.type) return;
    blocks = [{ map: mapOf(frame[side.slot + BufferField.Type]), count: blocks, at: 0 }];
  }
  if (writes)
    checkApart(blocks, side.name, side.type === side.kind.type ? '' : spellContents(side));
  checkElements(side, blocks);
}

function listedBlocks(
  side: Side,
  typed: boolean,
  list: Float64Array,
  partners: readonly (number | undefined)[],
): Block[] {
  const { length } = partners;
  return partners.flatMap((partner, i) => {
    if (partner === undefined || list[i] === 0) return [];
    const map = mapOf(typed ? list[2 * length + i] : frame[side.slot + BufferField.Type]);
    return [{ map, count: list[i], at: list[length + i] * (typed ? 1 : map.extent) }];
  });
}

function checkCollective(name: CollectiveName, [, , outList, intoList]: View[]): void {
  const comm = knownComm(frame[Slot.Comm]);
  if (comm === undefined) return;
  const { SEND, RECV } = core;
  const { send, recv, reduces } = COLLECTIVES[name];
  const [sources, destinations] = partnersOf(name, comm);
  for (const [side, layout, list, partners] of [
    [SEND, send, outList, destinations],
    [RECV, recv, intoList, sources],
  ] as const) {
    if (layout === Blocks.None || !hasArray(side)) continue;
    const writes = side === RECV && !(name === 'bcast' && isRoot(comm));
    let count = side.framedCount * (layout === Blocks.Each ? partners.length : 1);
    if (reduces && hasArray(SEND)) count = Math.min(count, SEND.framedCount);
    const isListed = layout === Blocks.Listed || layout === Blocks.Typed;
    const typed = layout === Blocks.Typed;
    checkSide(
      side,
      writes,
      isListed ? listedBlocks(side, typed, list as Float64Array, partners) : count,
    );
  }
}

function before(names: readonly (keyof Addon)[], check: () => void): void {
  interceptEach(
    names,
    (inner) =>
      (...args) => (check(), inner(...args)),
  );
}

export function watchArguments(): void {
  const checkSend = (): void => checkSide(core.SEND, false, core.SEND.count);
  const checkReceive = (): void => checkSide(core.RECV, true, core.RECV.count);
  before([...namesLike(SENDING), ...namesLike(BOTH)], checkSend);
  before([...namesLike(RECEIVING), ...namesLike(BOTH)], checkReceive);
  before(WRITING_TO_TARGET, () => {
    const block = { map: mapOf(frame[TargetSlot.Type]), count: core.wide[TargetSlot.Count], at: 0 };
    if (hasArray(core.SEND)) checkApart([block], 'the target', `rank ${frame[Slot.Dest]}`);
  });
  interceptEach(keysOf(COLLECTIVES), (inner, name) => (...args) => {
    checkCollective(name, args as View[]);
    return inner(...args);
  });
}
