/** Reads from the frame what a collective that moves data has been given. */
import type { Side } from '../../core/buffers/side.js';
import { NoArray } from '../../core/buffers/stage.js';
import type { View } from '../../core/buffers/types.js';
import { PROC_NULL, ROOT, spell } from '../../core/constants.js';
import { BufferField, Form, Slot } from '../../core/frame.js';
import type { Op } from '../../mpi/ops/op.js';
import {
  Blocks,
  COLLECTIVES,
  type CollectiveName,
  type Pattern,
} from '../interception/collectives.js';
import { isRoot, type Known } from '../interception/communicators.js';
import { addon, core, frame, range, worldRank } from '../interception/core.js';
import { describeCall, type Origin } from './calls.js';
import type { Share, Shares, Terms } from './mismatch.js';
import { signatureOf } from './signatures.js';

const FORMS = ['', 'nonblocking ', 'persistent '];
const LONGEST_LIST = 8;

export function spellList(list: readonly unknown[]): string {
  return `[${list.slice(0, LONGEST_LIST).join(', ')}${list.length > LONGEST_LIST ? ', ...' : ''}]`;
}

const typeOf = (side: Side): number => frame[side.slot + BufferField.Type];
export const hasArray = (side: Side): boolean => typeOf(side) >= 0;

/** A view with a shape is one item of a type that the program has never seen. */
export function spellContents({ strided, contents }: Side): string {
  return strided === null ? contents : `${strided.elements} ${strided.element.label}`;
}

let opLabels: string[] | undefined;

function opLabel(): string {
  opLabels ??= Object.values(core.ops)
    .filter((value): value is Op => typeof value === 'object')
    .sort((a, b) => a.id - b.id)
    .map(({ label }) => label);
  return opLabels[frame[Slot.Op]] ?? 'a user op';
}

/** The ranks of the sources and of the destinations of a neighborhood collective's blocks. */
function neighborsOf(id: number): [sources: number[], destinations: number[]] {
  const [rank, , , , kind, degree] = addon.commShape(id);
  if (kind === 3) {
    const [sources, , destinations] = addon.distGraphNeighbors(id);
    return [sources, destinations];
  }
  const both =
    kind === 2
      ? addon.graphNeighbors(id, rank)
      : range(degree / 2).flatMap((dimension) => addon.cartShift(id, dimension, 1));
  return [both, both];
}

/** By block: the world ranks that a collective receives from and sends to, or none for `PROC_NULL`. */
export function partnersOf(name: CollectiveName, comm: Known): (readonly number[])[] {
  if (!COLLECTIVES[name].neighbors) return [comm.peers, comm.peers];
  return neighborsOf(frame[Slot.Comm]).map((ranks) => ranks.map((rank) => comm.peers[rank]));
}

interface Staged {
  readonly text: string;
  readonly shares: Shares;
}

/** `partners` has the world rank for each block, or nothing for `PROC_NULL`. */
function readSide(
  side: Side,
  blocks: Blocks,
  list: View,
  partners: readonly (number | undefined)[],
  toAll: boolean,
): Staged {
  const { label, layout } = side.type;
  const signature = signatureOf(typeOf(side));
  const count = side.framedCount;
  const isListed = blocks === Blocks.Listed || blocks === Blocks.Typed;
  const numbers = list as Float64Array;
  const text = isListed
    ? `${spellList([...numbers.subarray(0, partners.length)])} ${blocks === Blocks.Typed ? 'items' : label}`
    : `${side.strided ? spellContents(side) : `${count} ${label}`}${blocks === Blocks.Each ? ' each' : ''}`;
  if (toAll && !isListed) return { text, shares: { each: [count * layout.size, signature] } };

  const by: Record<number, Share> = {};
  partners.forEach((partner, i) => {
    if (partner === undefined) return;
    const type = blocks === Blocks.Typed ? numbers[2 * partners.length + i] : null;
    const bytes =
      (isListed ? numbers[i] : count) * (type === null ? layout.size : addon.typeMeasures(type)[0]);
    // Which of two edges between the same ranks is which differs by library: compare their sum.
    const earlier = by[partner] as Share | undefined;
    by[partner] = earlier
      ? [earlier[0] + bytes, null]
      : [bytes, type === null ? signature : signatureOf(type)];
  });
  return { text, shares: { by } };
}

type Flow = Pick<Terms, 'sends' | 'expects'> & { readonly words: string[] };

/** Every rank's input to a reduction must be like every other's. */
function readReduction(name: CollectiveName, comm: Known, shares: View): Flow & Partial<Terms> {
  const side = hasArray(core.SEND) ? core.SEND : core.RECV;
  const input = readSide(side, Blocks.One, shares, [], true);
  const words = [typeOf(core.SEND) === NoArray.InPlace ? `IN_PLACE, ${input.text}` : input.text];
  const [isTaker, isGiver] =
    name === 'reduce' ? [isRoot(comm), !isRoot(comm) || !comm.inter] : [true, true];
  const flow = {
    words,
    sends: isGiver ? input.shares : undefined,
    expects: isTaker ? input.shares : undefined,
    place: name.endsWith('scan') ? comm.local.indexOf(worldRank) : undefined,
  };
  if (name !== 'reduceScatter') return flow;
  const counts = [...(shares as Float64Array).subarray(0, comm.local.length)];
  words.push(`counts ${spellList(counts)}`);
  return { ...flow, same: { [`the counts@${comm.local[0]}`]: counts.join() } };
}

function readTransfer(name: CollectiveName, comm: Known, [, , outList, intoList]: View[]): Flow {
  const pattern = COLLECTIVES[name];
  const [sources, destinations] = partnersOf(name, comm);
  const read = (
    side: Side,
    blocks: Blocks,
    list: View,
    partners: readonly number[],
  ): Staged | null =>
    blocks !== Blocks.None && hasArray(side)
      ? readSide(side, blocks, list, partners, !pattern.neighbors)
      : null;
  const out = read(core.SEND, pattern.send, outList, destinations);
  const into = read(core.RECV, pattern.recv, intoList, sources);
  if (name === 'bcast')
    return { words: [(into as Staged).text], [isRoot(comm) ? 'sends' : 'expects']: into?.shares };

  const word = (side: Side, staged: Staged | null): string =>
    staged?.text ?? (typeOf(side) === NoArray.InPlace ? 'IN_PLACE' : 'nothing');
  const words =
    name === 'barrier'
      ? []
      : [`sends ${word(core.SEND, out)}`, `receives ${word(core.RECV, into)}`];
  if (out !== null || into === null || pattern.rooted)
    return { words, sends: out?.shares, expects: into?.shares };
  // In place, a rank sends from its receive buffer: of an allgatherv, its own block to all.
  const { shares } = into;
  const sends = name === 'allgatherv' && 'by' in shares ? { each: shares.by[worldRank] } : shares;
  return { words, sends, expects: shares };
}

/** Of a step in a longer call, only the root can be something that the program has passed. */
function spellArguments(name: CollectiveName, words: string[], from: Origin): string {
  if (from.name.replace(/^i|Init$/, '') === name) return words.join(', ');
  const hasRoot = /^(objects\.)?i?(bcast|gather|scatter|reduce)/.test(from.name);
  return hasRoot && COLLECTIVES[name].rooted ? (words.at(-1) as string) : '';
}

export function readTerms(name: CollectiveName, comm: Known, args: View[], from: Origin): Terms {
  const { reduces, rooted }: Pattern = COLLECTIVES[name];
  const flow: Flow & Partial<Terms> = reduces
    ? readReduction(name, comm, args[3])
    : readTransfer(name, comm, args);
  const { words, same = {} } = flow;
  const root = frame[Slot.Root];
  const isBystander = rooted !== undefined && root === PROC_NULL;
  if (reduces) words.push(opLabel());
  if (rooted) words.push(`root ${spell(root)}`);
  if (reduces && !isBystander) same['the op'] = opLabel();
  if (rooted && !isBystander) same['the root'] = root === ROOT ? worldRank : comm.peers[root];
  return {
    call: describeCall(spellArguments(name, words, from), comm, from),
    name: FORMS[frame[Slot.Form] as Form] + name,
    same,
    place: flow.place,
    side: comm.inter ? comm.local[0] : undefined,
    sends: isBystander ? undefined : flow.sends,
    expects: isBystander ? undefined : flow.expects,
  };
}
