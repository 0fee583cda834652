/** Staging the v and w forms: a buffer with a block for each rank. */
import { fail, failType } from '../../errors/errors.js';
import { checkIntegers, checkList, COUNT, DISPLACEMENT, type Length } from '../arguments.js';
import { checkType, type Datatype } from '../types/datatype.js';
import { describeBuffer, type Description } from './describe.js';
import { NOTHING, type Side } from './side.js';
import { stageDescribed, stageNothing, type NoArray } from './stage.js';
import type { View } from './types.js';

export interface Blocks {
  readonly view: View;
  /** For the addon: the counts, then the displacements, then the handles of a w form's types. */
  readonly list: View;
  readonly counts: readonly number[];
  /** One for each block of a w form; else the only one. */
  readonly types: readonly Datatype[];
}

/** The running total. */
export function displacementsOf(counts: readonly number[]): number[] {
  let total = 0;
  return counts.map((count) => (total += count) - count);
}

// One for each side, reused: the addon copies what it needs before it calls MPI.
const lists = new Map<Side, Float64Array>();

export function listFor(side: Side, ...parts: (readonly number[])[]): Float64Array {
  const length = parts.length * parts[0].length;
  let list = lists.get(side);
  if (list === undefined || list.length < length) {
    lists.set(side, (list = new Float64Array(new ArrayBuffer(16 * length + 8))));
  }
  let at = 0;
  for (const part of parts) for (const value of part) list[at++] = value;
  return list;
}

function describeBlocks(
  side: Side,
  buffer: unknown,
  shape: string,
  needed: Length,
): [Description, number[]] {
  const description = describeBuffer(buffer, side.name);
  if (description.counts === undefined) failType(side.name, shape, buffer);
  if (description.count !== undefined)
    fail('MPI_ERR_ARG', `${side.name} takes counts here, and no count.`);
  return [description, checkIntegers(description.counts, `${side.name}'s counts`, COUNT, needed)];
}

export function stageV(side: Side, buffer: unknown, needed: Length): Blocks {
  const [description, counts] = describeBlocks(side, buffer, '{ data, counts }', needed);
  if (description.types !== undefined)
    fail('MPI_ERR_ARG', `${side.name} has types, which only a w form takes.`);
  const displs =
    description.displs === undefined
      ? displacementsOf(counts)
      : checkIntegers(description.displs, `${side.name}'s displs`, DISPLACEMENT, needed);
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (total > COUNT.max) fail('MPI_ERR_COUNT', `${side.name}'s counts add up to more than 2^53.`);
  const view = stageDescribed(side, description, total);
  return { view, list: listFor(side, counts, displs), counts, types: [description.type] };
}

export function stageW(side: Side, buffer: unknown, needed: Length): Blocks {
  const [description, counts] = describeBlocks(
    side,
    buffer,
    '{ data, counts, displs, types }',
    needed,
  );
  const displs = checkIntegers(description.displs, `${side.name}'s displs`, DISPLACEMENT, needed);
  const types = checkList(description.types, `${side.name}'s types`, checkType, needed);
  const ids = types.map((type) => type.use('a type'));
  const view = stageDescribed(side, description, 0);
  return { view, list: listFor(side, counts, displs, ids), counts, types };
}

export function stageNoBlocks(side: Side, why: NoArray): Blocks {
  return { view: stageNothing(side, why), list: NOTHING, counts: [], types: [] };
}

export function blockBytes({ counts, types }: Blocks, index: number): number {
  return counts[index] * (types[index] ?? types[0]).layout.size;
}
