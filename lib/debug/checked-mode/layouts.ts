/** Compares the items of a buffer with each other, and with what its array holds. */
import { Pieces, type Piece, type TypeMap } from './type-maps.js';

/** `count` items of a type, from byte `at` on. */
export interface Block {
  readonly map: TypeMap;
  readonly count: number;
  readonly at: number;
}

const MOST_REMEMBERED = 4096;
const MOST_FIELDS = 2 ** 16;

/** The layouts in which nothing was found, since a loop uses the same ones again. */
const sound = new Set<string>();

function remembering<T>(key: string, search: () => T | null): T | null {
  if (sound.has(key)) return null;
  const found = search();
  if (sound.size >= MOST_REMEMBERED) sound.clear();
  if (found === null) sound.add(key);
  return found;
}

function piecesOf(blocks: readonly Block[]): Piece[] {
  const pieces = new Pieces();
  blocks.every(({ map, count, at }) => pieces.add(map, count, at));
  return pieces.list;
}

const keyOf = (blocks: readonly Block[]): string =>
  blocks.map(({ map, count, at }) => `${map.serial} ${count} ${at}`).join();

/** A byte that the blocks cover twice, if one is found. */
export function findOverlap(blocks: readonly Block[]): number | null {
  return remembering(keyOf(blocks), () => {
    const sorted = piecesOf(blocks).sort((a, b) => a.at - b.at);
    const second = sorted.find(({ at }, i) => i > 0 && at < sorted[i - 1].at + sorted[i - 1].bytes);
    return second?.at ?? null;
  });
}

export interface Misfit {
  readonly at: number;
  readonly type: string;
  /** What the array has at that byte: null in a record's padding. */
  readonly field: Piece | null;
}

const modulo = (value: number, period: number): number => ((value % period) + period) % period;

/** The first number of the blocks that is not one of its type in an array of `element`, if any. */
export function findMisfit(blocks: readonly Block[], element: TypeMap): Misfit | null {
  const { list: fields, isWhole } = element.pieces;
  if (!isWhole) return null;
  const isPlain = fields.length === 1 && fields[0].bytes === element.extent;
  return remembering(`${element.serial}: ${keyOf(blocks)}`, () => {
    let steps = 0;
    for (const { at: start, bytes, type, unit } of piecesOf(blocks)) {
      for (let at = start; type !== null && at < start + bytes && steps++ < MOST_FIELDS;) {
        const inside = modulo(at, element.extent);
        const field = fields.find((each) => inside >= each.at && inside < each.at + each.bytes);
        if (field === undefined) return { at, type, field: null };
        const fits = field.type === type && (inside - field.at) % unit === 0;
        if (!fits && field.type !== null) return { at, type, field };
        at += isPlain ? bytes : field.at + field.bytes - inside;
      }
    }
    return null;
  });
}
